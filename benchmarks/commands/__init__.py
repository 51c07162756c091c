"""One module per subcommand. Each defines a click command called `command`."""
