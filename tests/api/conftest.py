from tests.procedure.answers.conftest import folder

__all__ = ["folder"]
