"""Propagators for tasks that share a resource."""
