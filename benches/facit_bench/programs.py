"""The programs of `benches/programs`, on `vm` beside Lua, LuaJIT and CPython."""

from math import nan
from pathlib import Path
from statistics import geometric_mean

from .checks import prints
from .context import BENCHES, Context
from .process import Command
from .referee import Contestant
from .report import ABSENT, Findings, Measure, Table, figure, milliseconds, ratio, worst

LUA, LUAJIT, CPYTHON = "Lua 5.4", "LuaJIT -joff", "CPython"
EARLIER = "earlier, "
NUMERIC = ["mandelbrot", "integrate", "loops"]

# Seconds by program, then by contestant.
Times = dict[str, dict[str, float]]


def names() -> list[str]:
    return sorted(path.name for path in (BENCHES / "programs").iterdir() if path.is_dir())


def measure(context: Context) -> Findings:
    times = {name: _race(context, name) for name in context.programs if _sources(context, name)}
    titles = [each.title for each in context.languages if _ratios(times, each.title)]
    measures = [_mean_measure(times, title) for title in titles]
    if context.all_peers:
        measures += [_against_luajit(times, title) for title in titles]
    if context.earlier:
        measures += [_against_earlier(times, program, titles) for program in NUMERIC if program in times]
    if times:
        measures += _worst_measures(times, titles, context.all_peers)
    peers = [LUAJIT, CPYTHON] if context.all_peers else []
    return Findings(measures, [_table(times, titles + peers)] if times else [])


def _file(name: str, extension: str) -> Path:
    return BENCHES / "programs" / name / f"{name}.{extension}"


def _sources(context: Context, name: str) -> dict[str, Path]:
    files = {each.title: _file(name, each.extension) for each in context.languages}
    return {title: path for title, path in files.items() if path.exists()}


def _peers(context: Context, name: str) -> dict[str, Command]:
    lua, luajit = _file(name, "lua"), _file(name, "luajit.lua")
    peers: dict[str, Command] = {LUA: ["lua5.4", lua]}
    if context.all_peers:
        peers[LUAJIT] = ["luajit", "-joff", luajit if luajit.exists() else lua]
        # -I, so that a PYTHONUNBUFFERED or the like cannot slow it down.
        peers[CPYTHON] = [context.python, "-I", _file(name, "py")]
    return peers


def _race(context: Context, name: str) -> dict[str, float]:
    """Everybody must print what Lua does, the other peers too."""
    peers, sources = _peers(context, name), _sources(context, name)
    with context.referee.noting_failure(f"{name}, {LUA}"):
        check = prints(context.referee.output_of(peers[LUA]))
        contestants = [Contestant(peer, line, check) for peer, line in peers.items()]
        contestants += [context.vm(title, path, check) for title, path in sources.items()]
        if context.earlier and name in NUMERIC:
            contestants += [
                Contestant(EARLIER + it, [context.earlier, "run", path], check) for it, path in sources.items()
            ]
        return context.referee.race(name, contestants, context.rounds, context.cpu_time)
    return dict.fromkeys([*peers, *sources], nan)


def _ratios(times: Times, contestant: str, peer: str = LUA) -> dict[str, float]:
    return {
        program: ratio(seconds[contestant], seconds[peer])
        for program, seconds in times.items()
        if contestant in seconds
    }


def _mean(times: Times, contestant: str) -> float:
    ratios = _ratios(times, contestant).values()
    return geometric_mean(ratios) if all(each > 0 for each in ratios) else nan


def _mean_measure(times: Times, title: str) -> Measure:
    count = len(_ratios(times, title))
    name = f"`vm` ÷ {LUA} in {title}, geometric mean of {count}"
    return Measure(name, _mean(times, title))


def _against_luajit(times: Times, title: str) -> Measure:
    """Without the programs that round, which flatter C--."""
    ratios = [value for program, value in _ratios(times, title, LUAJIT).items() if not program.endswith("_rounded")]
    mean = geometric_mean(ratios) if ratios and all(each > 0 for each in ratios) else nan
    return Measure(f"`vm` ÷ {LUAJIT} in {title}, geometric mean of {len(ratios)}", mean)


def _against_earlier(times: Times, program: str, titles: list[str]) -> Measure:
    seconds = times[program]
    ratios = [ratio(seconds[it], seconds.get(EARLIER + it, nan)) for it in titles if it in seconds]
    mean = geometric_mean(ratios) if ratios and all(each > 0 for each in ratios) else nan
    return Measure(f"`vm` ÷ the earlier `vm` on {program}, geometric mean of {len(ratios)} languages", mean)


def _worst_measures(times: Times, titles: list[str], cpython: bool) -> list[Measure]:
    measures = [_worst_against(LUA, times, titles)]
    if cpython:
        measures.append(_worst_against(CPYTHON, times, titles))
    return measures


def _worst_against(peer: str, times: Times, titles: list[str]) -> Measure:
    which, value = worst(
        {f"{program} in {title}": value for title in titles for program, value in _ratios(times, title, peer).items()}
    )
    return Measure(f"`vm` ÷ {peer}, worst program ({which})", value)


def _table(times: Times, columns: list[str]) -> Table:
    rows = [_row(program, seconds, columns) for program, seconds in times.items()]
    means = [f"**{figure(_mean(times, column))}**" for column in columns]
    rows.append(["**geometric mean**", "", *means])
    return Table(f"Time ÷ {LUA}'s, by program", ["program", LUA, *columns], rows)


def _row(program: str, seconds: dict[str, float], columns: list[str]) -> list[str]:
    cells = [figure(ratio(seconds[column], seconds[LUA])) if column in seconds else ABSENT for column in columns]
    return [program, milliseconds(seconds[LUA]), *cells]
