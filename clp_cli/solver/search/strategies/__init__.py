"""The ways of working on a program that take turns in a solve."""
