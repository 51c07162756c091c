"""Local search over full assignments. It finds solutions, and proves nothing."""
