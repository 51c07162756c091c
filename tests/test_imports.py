"""No file may import itself by way of others, not even inside a function or for types alone."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "clp_cli"


def import_graph(package):
    paths = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in package.rglob("*.py")
    }
    graph = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[name].update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                members = (f"{node.module}.{alias.name}" for alias in node.names)
                graph[name].update(it if it in paths else node.module for it in members)
    return graph


def test_no_files_import_each_other_in_a_circle():
    graph = import_graph(PACKAGE)
    assert "clp_cli.solver.run" in graph["clp_cli.procedure.problem"]
    TopologicalSorter(graph).prepare()


def test_a_circle_of_types_alone_is_found(tmp_path):
    (tmp_path / "house").mkdir()
    (tmp_path / "house" / "a.py").write_text("from house import b\n")
    (tmp_path / "house" / "b.py").write_text("if TYPE_CHECKING:\n    from house.a import A\n")
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(tmp_path / "house")).prepare()
