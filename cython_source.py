"""Writes the Cython form of the engine, whose source is plain annotated Python.

The annotations that mypy checks also give the C types, so there is no second set of declarations
to keep in step. Function bodies are the source's own, but for constants and `abs`.

- `int`, `float` and `bool` become 64-bit C values; `Ints`, `Floats` and `Bytes`, memory views.
- A class becomes an extension type, whose attributes are those annotated in the class body.
- A function whose name starts with an underscore is callable from C alone, and is not overridden.
- A module-level function from scalars to a scalar is inlined into its callers, and likewise.
- A number declared `Final` is replaced by its value.
- An array attribute reads as a view from Python, so a slice of it is not a copy.
- Locals are inferred. Annotate one that comes out of a Python container.
"""

import ast
import hashlib
import textwrap
from pathlib import Path

ENGINE = Path("clp_cli/engine")
SHARED_UTILITY = "clp_cli.engine._shared"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "cpow": True,
    "infer_types": True,
    "annotation_typing": False,
    "auto_pickle": False,
    "binding": False,
}

_SCALARS = {"int": "long long", "float": "double", "bool": "bint"}
_ARRAYS = {"Ints": "long long[::1]", "Floats": "double[::1]", "Bytes": "const unsigned char[::1]"}
_ARRAY_MAKERS = {"ints": "Ints", "floats": "Floats"}
#: Every function can raise, MemoryError above all. A value that no real result takes signals it.
_ERROR_VALUES = {
    "long long": " except? -9223372036854775807",
    "double": " except? -1.5e308",
    "bint": " except -1",
}


class _Module:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.name = ".".join(path.with_suffix("").parts)
        self.tree = ast.parse(path.read_text(encoding="utf-8"))
        self.classes = {node.name for node in self.tree.body if isinstance(node, ast.ClassDef)}
        self.functions = {node.name for node in self.tree.body if isinstance(node, ast.FunctionDef)}
        self.constants: dict[str, float] = {}
        for node in self.tree.body:
            if isinstance(node, ast.AnnAssign) and ast.unparse(node.annotation) == "Final":
                value = eval(ast.unparse(node.value), dict(self.constants))
                if isinstance(value, int | float):
                    self.constants[node.target.id] = value


class _WithoutAbs(ast.NodeTransformer):
    """A local assigned from `abs` would be inferred as a Python object; one from `max` is not."""

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        if ast.unparse(node.func) != "abs":
            return node
        operand = ast.unparse(node.args[0])
        return ast.parse(f"max({operand}, -({operand}))", mode="eval").body


class _Body(ast.NodeTransformer):
    """Puts constants in place and gathers the annotated locals of one function."""

    def __init__(self, constants: dict[str, float]) -> None:
        self.constants = constants
        self.locals: dict[str, ast.expr] = {}

    def visit_Name(self, node: ast.Name) -> ast.expr:
        value = self.constants.get(node.id)
        if value is None:
            return node
        is_wide = isinstance(value, int) and abs(value) >= 2**31
        return ast.Name(f"({value!r}LL)" if is_wide else f"({value!r})")

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        """Without the cast, a local that holds a comparison is inferred as a Python object."""
        return ast.Name(f"(<bint>({ast.unparse(self.generic_visit(node))}))")

    def visit_Assign(self, node: ast.Assign) -> ast.stmt:
        target, value = node.targets[0], node.value
        maker = ast.unparse(value.func) if isinstance(value, ast.Call) else ""
        if isinstance(target, ast.Name) and maker in _ARRAY_MAKERS:
            self.locals[target.id] = ast.Name(_ARRAY_MAKERS[maker])
        node.value = _WithoutAbs().visit(value)
        return self.generic_visit(node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        node.value = _WithoutAbs().visit(node.value)
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.stmt:
        if isinstance(node.target, ast.Name):
            self.locals[node.target.id] = node.annotation
        if node.value is None:
            return ast.Pass()
        return ast.Assign([node.target], self.visit(node.value), lineno=node.lineno)


class _Translation:
    def __init__(self, module: _Module, modules: dict[str, _Module]) -> None:
        self.modules = modules
        self.classes = set(module.classes)
        self.constants = dict(module.constants)
        self.header = ["cimport cython"]
        self.source = ["cimport cython", f"SOURCE_DIGEST = {source_digest(module.path)!r}"]
        for node in module.tree.body:
            if isinstance(node, ast.ImportFrom):
                self._import(node)
            elif isinstance(node, ast.ClassDef):
                self._class(node)
            elif isinstance(node, ast.FunctionDef):
                self._function(node, indent="")
            else:
                self.source.append(ast.unparse(node))

    def _import(self, node: ast.ImportFrom) -> None:
        origin = self.modules.get(node.module)
        for alias in node.names:
            if origin and alias.name in origin.classes | origin.functions:
                self.header.append(f"from {node.module} cimport {alias.name}")
                self.classes |= {alias.name} & origin.classes
            elif origin and alias.name in origin.constants:
                self.constants[alias.name] = origin.constants[alias.name]
            elif node.module not in ("__future__", "typing"):
                self.source.append(f"from {node.module} import {ast.unparse(alias)}")

    def _type(self, annotation: ast.expr | None) -> str:
        name = ast.unparse(annotation).removesuffix(" | None") if annotation else ""
        if name in self.classes:
            return name
        if name.startswith("list["):
            return "list"
        return {**_SCALARS, **_ARRAYS}.get(ast.unparse(annotation) if annotation else "", "object")

    def _class(self, node: ast.ClassDef) -> None:
        bases = f"({ast.unparse(node.bases[0])})" if node.bases else ""
        is_final = any(ast.unparse(mark) == "final" for mark in node.decorator_list)
        # Cython refuses an override in a class that its .pxd calls final.
        for lines in (self.header, self.source):
            lines += ["@cython.final"] * (is_final and not bases)
            lines.append(f"cdef class {node.name}{bases}:")
        for member in node.body:
            if isinstance(member, ast.AnnAssign):
                name, kind = member.target.id, self._type(member.annotation)
                access = "readonly " if kind in _ARRAYS.values() else "public "
                self.header.append(f"    cdef {'' if name[0] == '_' else access}{kind} {name}")
            elif isinstance(member, ast.FunctionDef):
                self._function(member, indent="    ")
        self.header.append("    pass")
        self.source.append("    pass")

    def _function(self, node: ast.FunctionDef, indent: str) -> None:
        kinds = [self._type(argument.annotation) for argument in node.args.args]
        parameters = [
            argument.arg if argument.arg == "self" else f"{kind} {argument.arg}"
            for argument, kind in zip(node.args.args, kinds, strict=True)
        ]
        if node.args.defaults or node.args.kwonlyargs or node.decorator_list:
            raise SyntaxError(f"{node.name}: the engine takes plain positional parameters only")
        # Python callers get a real array, whose slices are copies, rather than a view.
        result = (
            "object" if self._type(node.returns) in _ARRAYS.values() else self._type(node.returns)
        )
        call = f"{node.name}({', '.join(parameters)})"
        signature = f"{result} {call}{_ERROR_VALUES.get(result, '')}"
        body = _Body(self.constants)
        statements = [ast.unparse(body.visit(statement)) for statement in node.body]
        declared = [f"cdef {self._type(kind)} {name}" for name, kind in body.locals.items()]
        text = textwrap.indent("\n".join(declared + statements), indent + "    ")
        if node.name.startswith("__"):
            self.source += [f"{indent}def {call}:", text]
        elif not indent and {result, *kinds} <= set(_SCALARS.values()):
            self.header += [f"cdef inline {result} {call} noexcept:", text]
        else:
            is_private = node.name.startswith("_")
            keyword = "cdef" if is_private else "cpdef"
            marks = [f"{indent}@cython.final"] if is_private and indent else []
            self.header += [*marks, f"{indent}{keyword} {signature}"]
            self.source += [*marks, f"{indent}{keyword} {signature}:", text]


def engine_sources(root: Path = ENGINE) -> list[Path]:
    return sorted(path for path in root.rglob("*.py") if path.name != "__init__.py")


def source_digest(path: Path) -> str:
    """Compiled into each module, so that the tests can tell a stale binary."""
    return hashlib.sha256(path.read_bytes()).hexdigest()


def write_sources(folder: Path) -> dict[str, Path]:
    """Writes a .pyx and a .pxd per engine module, and returns each .pyx by module name."""
    modules = {module.name: module for module in map(_Module, engine_sources())}
    for name, module in modules.items():
        translation = _Translation(module, modules)
        target = folder / module.path
        target.parent.mkdir(parents=True, exist_ok=True)
        for package in module.path.parents[:-1]:
            (folder / package / "__init__.py").touch()
        for suffix, lines in ((".pxd", translation.header), (".pyx", translation.source)):
            text = f"# Generated from {name}\n" + "\n".join(lines) + "\n"
            path = target.with_suffix(suffix)
            if not path.exists() or path.read_text(encoding="utf-8") != text:
                path.write_text(text, encoding="utf-8")
    return {name: (folder / module.path).with_suffix(".pyx") for name, module in modules.items()}
