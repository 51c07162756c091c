"""A project, its schedules, and the model that it is compiled to."""
