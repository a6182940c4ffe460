"""Loads the libraries that a script uses, and then forks for each case. `mod.rs` has the protocol.

None of the script's own code runs here. Only modules that are built in are imported for our own use, since the script
may have an `ast.py` or a `token.py` of its own.
"""

import sys

del sys.path[: sys.path[0] == ""]

import _ast
import _frozen_importlib_external as loaders
import _socket
import atexit
import gc
import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from types import CodeType

IS_MODULE = sys.argv[1] == "module"
IS_ISOLATED = bool(sys.flags.isolated or getattr(sys.flags, "safe_path", False))
# By path: the file's time and size, and its code.
compiled: "dict[str, tuple[tuple[int, int], CodeType]]" = {}
patterns: "list[_ast.Call]" = []


def stamp(path: str) -> "tuple[int, int]":
    status = os.stat(path)
    return status.st_mtime_ns, status.st_size


def nodes_run_on_import(node: _ast.AST) -> "Iterator[_ast.AST]":
    yield node
    if not isinstance(node, (_ast.FunctionDef, _ast.AsyncFunctionDef, _ast.Lambda)):
        for value in (getattr(node, field, None) for field in node._fields):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, _ast.AST):
                    yield from nodes_run_on_import(child)


def scan(path: str, root: str) -> None:
    """Compiles one of the script's own files, and follows its imports."""
    if path in compiled or not os.path.isfile(path):
        return
    with open(path, "rb") as file:
        tree = compile(file.read(), path, "exec", _ast.PyCF_ONLY_AST, dont_inherit=True)
    assert isinstance(tree, _ast.Module)
    compiled[path] = (stamp(path), compile(tree, path, "exec", dont_inherit=True))
    for node in nodes_run_on_import(tree):
        if isinstance(node, _ast.Import):
            for alias in node.names:
                load(alias.name, [], root, root)
        elif isinstance(node, _ast.ImportFrom):
            start = os.path.normpath(os.path.join(path, *[os.pardir] * node.level)) if node.level else root
            load(node.module or "", [alias.name for alias in node.names], start, root)
        elif isinstance(node, _ast.Call) and name_in_re(node.func) == "compile":
            patterns.append(node)


def load(name: str, members: "list[str]", start: str, root: str) -> None:
    parts = name.split(".") if name else []
    top = os.path.join(start, *parts[:1])
    if start == root and not (os.path.isfile(top + ".py") or os.path.isdir(top)):
        try:
            __import__(name, fromlist=members)
        except ImportError:
            pass
        return
    paths = [os.path.join(start, *parts[: count + 1]) for count in range(len(parts))]
    for path in paths + [os.path.join(start, *parts, member) for member in members]:
        scan(path + ".py", root)
        scan(os.path.join(path, "__init__.py"), root)


def name_in_re(node: _ast.AST) -> "str | None":
    return node.attr if isinstance(node, _ast.Attribute) and getattr(node.value, "id", None) == "re" else None


def compile_patterns() -> None:
    """Fills the cache of `re` with the literal patterns, of which a lexer's takes as long as the rest of a case."""
    library = sys.modules.get("re")
    for call in patterns if library else []:
        values = [getattr(library, name_in_re(it) or "", getattr(it, "value", None)) for it in call.args]
        if not call.keywords and all(isinstance(value, (str, bytes, int)) for value in values):
            try:
                library.compile(*values)  # type: ignore[union-attr]
            except Exception:
                pass


def preload(target: str) -> None:
    root = os.getcwd() if IS_MODULE else os.path.dirname(os.path.realpath(target))
    sys.path[:0] = [] if IS_ISOLATED else [root]
    if IS_MODULE:
        __import__("runpy")
        load(target, ["__main__"], root, root)
    else:
        scan(os.path.join(os.getcwd(), target), root)
    compile_patterns()
    for name, module in list(sys.modules.items()):
        if (getattr(module, "__file__", None) or "").startswith(os.path.join(root, name.split(".")[0])):
            sys.exit(f"a library imports its own module {name}")
    del sys.path[: not IS_ISOLATED]


def code_of(path: str) -> "CodeType | None":
    known = compiled.get(path)
    return known[1] if known and known[0] == stamp(path) else None


def use_compiled_code() -> None:
    usual = loaders.SourceFileLoader.get_code
    loaders.SourceFileLoader.get_code = lambda self, name: code_of(self.path) or usual(self, name)  # type: ignore
    # A file written in a sandbox would cost this process its life.
    sys.dont_write_bytecode = True


def serve() -> "list[bytes]":
    """Returns only in a case's own process, with its request."""
    control = _socket.socket(fileno=os.dup(0))
    control.sendall(b"ready\n")
    while True:
        streams = []
        for _ in range(3):
            _, rights, _, _ = control.recvmsg(1, _socket.CMSG_SPACE(4))
            if not rights:
                os._exit(0)
            streams.append(int.from_bytes(rights[0][2], sys.byteorder))
        length = int(control.recv(10, _socket.MSG_WAITALL))
        child = os.fork()
        if child == 0:
            request = control.recv(length, _socket.MSG_WAITALL)
            control.close()
            for number, stream in enumerate(streams):
                os.dup2(stream, number)
                os.close(stream)
            return request.split(b"\0")
        for stream in streams:
            os.close(stream)
        _, status, usage = os.wait4(child, 0)
        control.sendall(b"%d %d %d\n" % (status, (usage.ru_utime + usage.ru_stime) * 1e6, usage.ru_maxrss))


def take_over(request: "list[bytes]") -> None:
    folder, count, *rest = request
    os.chdir(folder)
    sys.argv[:] = map(os.fsdecode, rest[: int(count)])
    for entry in rest[int(count) :]:
        name, _, value = entry.partition(b"=")
        os.environb[name] = value
    if not IS_ISOLATED:
        sys.path.insert(0, os.getcwd() if IS_MODULE else os.path.dirname(os.path.realpath(sys.argv[0])))
    main = sys.modules["__main__"] = type(sys)("__main__")
    vars(main).update(__builtins__=sys.modules["builtins"], __annotations__={})


def run_script() -> None:
    if IS_MODULE:
        sys.modules["runpy"]._run_module_as_main(sys.argv[0])
        return
    path = os.path.join(os.getcwd(), sys.argv[0])
    loader = loaders.SourceFileLoader("__main__", path)
    names = vars(sys.modules["__main__"])
    names.update(__file__=path, __cached__=None, __loader__=loader)
    exec(code_of(path) or compile(loader.get_data(path), path, "exec", dont_inherit=True), names)


def status_of_script() -> int:
    try:
        run_script()
    except SystemExit as wish:
        if wish.code is None or isinstance(wish.code, int):
            return wish.code or 0
        print(wish.code, file=sys.stderr)
    except BaseException as error:
        trace = error.__traceback__
        while trace and trace.tb_frame.f_globals is globals():
            trace = trace.tb_next
        sys.excepthook(type(error), error.with_traceback(trace), trace)
    else:
        return 0
    return 1


def finish(status: int, preloaded: "set[str]") -> None:
    """Does what Python does as it ends, but for freeing the libraries, which would copy every page of them."""
    threading = sys.modules.get("threading")
    if threading:
        threading._shutdown()
    atexit._run_exitfuncs()
    for name in [name for name in sys.modules if name not in preloaded]:
        del sys.modules[name]
    gc.collect()
    try:
        for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
            if stream and not getattr(stream, "closed", False):
                stream.flush()
    except Exception:
        status = 120
    os._exit(status & 0xFF)


def main() -> None:
    use_compiled_code()
    if sys.argv[2]:
        preload(sys.argv[2])
    patterns.clear()
    preloaded = set(sys.modules) - {"__main__"}
    gc.collect()
    gc.freeze()
    take_over(serve())
    finish(status_of_script(), preloaded)


# Its names would be cleared once the script's module has taken its place.
resident = sys.modules["__main__"]
main()
