"""A lab's untouched stubs, which must never replace an answer, nor keep one that has gone."""

import ast
from collections.abc import Collection
from typing import Any

from swipt_edu._base.running_cell import running_cell


def stub_name(statement: ast.stmt) -> str | None:
    """The name in `name = ...`, or that of a function that only raises NotImplementedError."""
    match statement:
        case ast.Assign(targets=[ast.Name(id=name)], value=ast.Constant(value=value)):
            return name if value is ... else None
        case ast.FunctionDef(name=name, body=[*notes, ast.Raise(exc=ast.expr() as raised)]):
            only_notes = all(isinstance(getattr(n, "value", None), ast.Constant) for n in notes)
            return name if only_notes and "NotImplementedError" in ast.unparse(raised) else None
    return None


class KeepAnswers(ast.NodeTransformer):
    """Has IPython pass over a stub whose name already has a value, as the grader does."""

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        for place, statement in enumerate(cell.body):
            if name := stub_name(statement):
                is_new = ast.parse(f"{name!r} not in globals()", mode="eval").body
                cell.body[place] = ast.copy_location(ast.If(is_new, [statement], []), statement)
        return cell


def _names_answered(code: str) -> set[str]:
    try:
        statements = [each for each in ast.parse(code).body if not stub_name(each)]
    except (SyntaxError, ValueError):
        return set()
    nodes = [node for statement in statements for node in ast.walk(statement)]
    names = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return names | {node.name for node in nodes if isinstance(node, ast.FunctionDef)}


class ForgetAnswers:
    """Takes an answer away when the cell that gave it no longer does, or has been deleted."""

    def __init__(self, shell: Any) -> None:
        self._shell, self._cell_of = shell, dict[str, str]()
        self.exercises: Collection[str] = ()

    def __call__(self, about_to_run: Any) -> None:
        running = running_cell()
        cell = about_to_run.cell_id or running.id
        answered = _names_answered(self._shell.transform_cell(about_to_run.raw_cell))
        for name, source in list(self._cell_of.items()):
            if source in running.deleted or (source == cell and name not in answered):
                del self._cell_of[name]
                if name in self.exercises:
                    self._shell.user_ns.pop(name, None)
        self._cell_of |= dict.fromkeys(answered if cell else (), cell)


def watch_answers(exercises: Collection[str]) -> None:
    """Have the notebook's kernel hold the answers that its cells give, as the grader will."""
    from IPython.core.getipython import get_ipython

    if not (shell := get_ipython()):
        return
    others = [each for each in shell.ast_transformers if not isinstance(each, KeepAnswers)]
    shell.ast_transformers = [*others, KeepAnswers()]
    hooks = shell.events.callbacks["pre_run_cell"]
    if (hook := next((each for each in hooks if isinstance(each, ForgetAnswers)), None)) is None:
        shell.events.register("pre_run_cell", hook := ForgetAnswers(shell))
    hook.exercises = exercises
