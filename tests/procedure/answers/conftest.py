import pytest

PLAN = """_ID_,chairs,desks,shelves,_TYPE_,_RHS_
profit,20,32.5,12,MAX,
budget,3,4,,LE,20
paint,1,2,1,LE,12
orders,1,1,,GE,4
stock,5,,6,UPPERBD,
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in an empty folder that holds plan.csv, whose optimum is (4, 2, 4)."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.csv").write_text(PLAN)
    return tmp_path
