"""The keywords that name an instance, as flags and as files in memory."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypedDict

from . import _graphs
from ._text import File, Number, document, is_file, is_list, joined, switch, table, text


class InstanceOptions(TypedDict, total=False):
    """The keywords that name an instance. Give `grid` or `map`, and `radius` or `nearest`.

    Attributes:
        grid: (width, height) in blocks, or one side of a square.
        map: A map file, or a networkx graph whose edges have a "length".
        radius: The walking distance, in blocks or in the map's unit.
        nearest: In place of a radius, a stop covers its own city and this many nearest.
        variant: "street" (the default), "continuous", "discrete" or "relaxed".
        alpha: The cost of driving one unit. The default is 1.
        beta: The cost of a stop. The default is 1.
        start: The bus drives from here to its first stop: a node, (x, y) or (lon, lat).
        end: The bus drives from its last stop to here.
        tour: Whether the bus returns to where it began.
        within: Only the streets in this area: (west, south, east, north), a GeoJSON file, or a
            polygon as a dict or with a `__geo_interface__`.
        homes: Only these places must be covered: a file, a table, nodes or coordinates.
        two_way: Whether to ignore one-way rules.
    """

    grid: int | Sequence[int] | str | None
    map: Any
    radius: Number | None
    nearest: int | None
    variant: str | None
    alpha: Number | None
    beta: Number | None
    start: Hashable | Sequence[Number] | None
    end: Hashable | Sequence[Number] | None
    tour: bool
    within: Any
    homes: File | Iterable[Any] | None
    two_way: bool


class Inputs:
    """An instance as the command line would get it."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        known = InstanceOptions.__annotations__
        for name in options:
            if name not in known:
                raise TypeError(f"unexpected keyword {name!r}; an instance has {', '.join(known)}")
        given = {name: value for name, value in options.items() if value is not None}
        self.files: dict[str, str] = {}
        self.names = _graphs.Names(given["map"] if _graphs.is_graph(given.get("map")) else None)
        flags = {name: self._flag(name, value) for name, value in given.items()}
        self.flags = {name: flag for name, flag in flags.items() if flag is not None}

    def _flag(self, name: str, value: Any) -> str | None:
        is_geojson = isinstance(value, Mapping) or hasattr(value, "__geo_interface__")
        match name:
            case "tour" | "two_way":
                return switch(name, value)
            case "start" | "end":
                return joined(self.names.name(value), ",")
            case "grid":
                return joined(value, "x")
            case "map" if _graphs.is_graph(value):
                return self._file("graph", *_graphs.as_file(value, self.names))
            case "map" if not is_file(value):
                raise ValueError(f"map must be a file or a graph, not {type(value).__name__}")
            case "within" | "homes" if is_geojson:
                shape = getattr(value, "__geo_interface__", value)
                return self._file(name, "geojson", document(shape))
            case "within":
                return joined(value, ",")
            case "homes" if not is_file(value):
                return self._file(name, "csv", self._homes(value))
            case _:
                return text(value)

    def _file(self, stem: str, extension: str, content: str) -> str:
        name = f"<{stem}>.{extension}"
        self.files[name] = content
        return name

    def _homes(self, homes: Any) -> str:
        if hasattr(homes, "columns"):
            return str(homes.to_csv(index=False))
        if not is_list(homes):
            raise ValueError(f"homes must be a file or a list of places, not {homes!r}")
        places = [self.names.name(home) for home in homes]
        if isinstance(homes, set | frozenset):
            # The file's checksum must be the same in every run.
            places.sort(key=text)
        pairs = [list(place) for place in places if is_list(place)]
        if not pairs:
            return table([["node"], *([place] for place in places)])
        if len(pairs) < len(places) or any(len(pair) != 2 for pair in pairs):
            stray = next(place for place in places if is_list(place))
            raise ValueError(f"homes must be all nodes or all pairs, and {stray!r} is no node")
        return table([["x", "y"], *pairs])

    def stops(self, stops: Any) -> Any:
        """Stops, or a mapping that holds them, with the graph's nodes as their names."""
        if not self.names.nodes or not is_list(stops):
            return stops
        if hasattr(stops, "columns"):
            return self.stops(stops["node"]) if "node" in stops.columns else stops
        if not isinstance(stops, Mapping):
            return [self.names.name(stop) for stop in stops]
        fields = dict(stops)
        for key, value in stops.items():
            if key in ("stops", "solution"):
                fields[key] = self.stops(value)
            elif key == "points":
                fields[key] = [self.stops(point) for point in value]
            elif key in ("start", "end"):
                fields[key] = self.names.name(value)
        return fields
