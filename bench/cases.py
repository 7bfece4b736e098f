"""The benchmark's cases. scripts/bench runs this, with toji and the decode floor built."""
import argparse
import csv
import shutil
import sqlite3
import subprocess
import sys
import zlib
from pathlib import Path

from measure import Command, print_header, print_row, race

HERE = Path(__file__).resolve().parent
SOURCES_OF = {
    **dict.fromkeys(("mosaic", "stands", "one_strip"), ["nation"]),
    **dict.fromkeys(("strips", "uint16", "float32", "stack", "warped", "noise"), ["county"]),
    "korea": ["county", "parcels"],
}
Counts = dict[tuple[int, ...], int]


def agree(what: str, ours: object, theirs: object) -> None:
    if not ours or ours != theirs:
        sys.exit(f"The counts differ: {what}")


def toji_counts(printed: str) -> Counts:
    """Cells by the number of the pair of maps and the two codes, with no data as 0."""
    rows = list(csv.DictReader(printed.replace("nodata", "0").splitlines()))
    years = sorted({row["from_year"] for row in rows})
    return peer_counts(
        "\n".join(f"{years.index(r['from_year'])},{r['from_class']},{r['to_class']},{r['cells']}" for r in rows)
    )


def peer_counts(printed: str, prefix: str = "") -> Counts:
    rows = [tuple(int(cell) for cell in (prefix + line).split(",")) for line in printed.splitlines()]
    return {row[:3]: row[3] for row in rows if any(row[1:3])}


class Cases:
    def __init__(self, build: Path, scenes: Path, own_maps: list[Path], earlier_toji: Path | None) -> None:
        self.toji, self.floor, self.scenes, self.own_maps = build / "toji", build / "decode_floor", scenes, own_maps
        self.earlier_toji = earlier_toji
        self.out = scenes / "out"

    def scene(self, name: str) -> Path:
        folder = self.scenes / name
        if not (folder / "complete").exists():
            for source in SOURCES_OF.get(name, []):
                self.scene(source)
            print(f"Making the scene {name}", file=sys.stderr)
            shutil.rmtree(folder, ignore_errors=True)
            script = "make_scene.py" if name in ("nation", "county", "annual") else "derive_scene.py"
            subprocess.run([sys.executable, str(HERE / script), name, str(folder)], check=True)
            (folder / "complete").touch()
        return folder

    def maps(self, name: str) -> list[Path]:
        return sorted(path for path in self.scene(name).glob("lc_*") if path.suffix in (".tif", ".vrt"))

    def count(self, maps: list[Path]) -> Command:
        return Command("toji matrix", [self.toji, "matrix", *maps])

    def decode(self, maps: list[Path]) -> Command:
        return Command("decode floor", [self.floor, *maps])

    def numpy(self, *arguments: object) -> Command:
        return Command("numpy", [sys.executable, HERE / "numpy_peer.py", *arguments])

    def inventory(self, scene: str, *options: str, project: str = "project.yaml") -> Command:
        words = [self.toji, "run", self.scene(scene) / project, "-o", self.out, *options]
        return Command("toji run", words, self.out)

    def tables(self) -> dict[str, int]:
        """Checksums, since a child's peak memory is never reported as less than this process holds."""
        return {path.name: zlib.crc32(path.read_bytes()) for path in self.out.glob("*.csv")}

    def matrix(self) -> None:
        for name in "nation", "annual":
            maps = self.maps(name)
            ours, floor = race(7, self.count(maps), self.decode(maps))
            (numpy,) = race(1, self.numpy("matrix", *maps))
            agree(f"numpy on {name}", toji_counts(ours.printed), peer_counts(numpy.printed))
            print_row(f"`matrix`, {name}", ours, "decode floor", floor)
            print_row(f"`matrix`, {name}", ours, "numpy", numpy)
            (numba,) = race(3, Command("numba", [sys.executable, HERE / "numba_peer.py", *maps]))
            agree(f"numba on {name}", toji_counts(ours.printed), peer_counts(numba.printed))
            print_row(f"`matrix`, {name}", ours, "numba, compiled beforehand", numba)
        if self.own_maps:
            ours, floor = race(7, self.count(self.own_maps), self.decode(self.own_maps))
            print_row(f"`matrix`, {self.own_maps[0].parent.name}", ours, "decode floor", floor)

    def formats(self) -> None:
        expected = peer_counts(self.numpy("matrix", *self.maps("county")).time().printed)
        for name in "county", "strips", "uint16", "float32", "stack", "warped":
            ours, floor = race(5, self.count(self.maps(name)), self.decode(self.maps(name)))
            if name != "warped":
                agree(f"numpy on {name}", toji_counts(ours.printed), expected)
            print_row(f"`matrix`, {name}", ours, "decode floor", floor)

    def one_strip(self) -> None:
        maps = self.maps("one_strip")
        tight = Command("toji matrix", [self.toji, "matrix", *maps, "--memory", "128"])
        ample, spilled, floor = race(5, self.count(maps), tight, self.decode(maps))
        expected = peer_counts(self.numpy("matrix", *maps).time().printed)
        for options, ours in ("", ample), (", `--memory 128`", spilled):
            agree(f"numpy on one_strip{options}", toji_counts(ours.printed), expected)
            print_row(f"`matrix`, one_strip{options}", ours, "decode floor", floor)

    def korea(self) -> None:
        sheets, county = race(2, self.inventory("korea"), self.inventory("county"))
        print_row("`run`, korea", sheets, "`run`, county", county)

    def peers(self) -> None:
        first, second = self.maps("county")[:2]
        link = 'r.external --q "$0" output=a && r.external --q "$1" output=b && g.region raster=a'
        stats = f"{link} && r.stats --q -c input=a,b separator=comma null_value=0"
        crosstab = (
            "counts <- terra::crosstab(terra::rast(commandArgs(TRUE)), long = TRUE);"
            "write.table(counts, sep = ',', row.names = FALSE, col.names = FALSE, quote = FALSE)"
        )
        grass = Command(
            "GRASS `r.stats`", ["grass", "--tmp-location", first, "--exec", "sh", "-c", stats, first, second]
        )
        terra = Command("terra `crosstab`", ["Rscript", "-e", crosstab, first, second])
        (ours,) = race(3, self.count([first, second]))
        for peer in grass, terra:
            theirs = peer.time()
            agree(peer.name, toji_counts(ours.printed), peer_counts(theirs.printed, "0,"))
            print_row("`matrix`, two maps of county", ours, peer.name, theirs)

    def run(self) -> None:
        peer = self.numpy("units", self.scene("nation"))
        numpy, tables, plain = race(2, peer, self.inventory("nation", "--maps", "none"), self.inventory("nation"))
        with sqlite3.connect(self.out / "ledger.gpkg") as ledger:
            units, cells = ledger.execute("SELECT count(*), sum(cells) FROM units").fetchone()
        agree("numpy's land units", f"{units} land units, {cells:.0f} pixels", numpy.printed.strip())
        print_row("`run`, nation, no maps", tables, "numpy, counting units only", numpy)
        print_row("`run`, nation", plain, "numpy, counting units only", numpy)
        county, drawn = race(1, self.inventory("county"), self.inventory("nation", "--draws", "1000"))
        print_row("`run`, nation", plain, "`run`, county", county)
        print_row("`run`, nation, 1,000 draws", drawn, "`run`, nation", plain)
        print(f"The report of nation has {(self.out / 'report.html').stat().st_size / 1e6:.1f} MB", file=sys.stderr)
        paint = Command("toji map", [self.toji, "map", self.out, "--year", "2019"])
        options = "-q -of COG -co COMPRESS=DEFLATE -co NUM_THREADS=ALL_CPUS".split()
        copy = Command(
            "copy", ["gdal_translate", *options, self.out / "maps/emissions_net_2019.tif", self.out / "copy.tif"]
        )
        ours, theirs = race(2, paint, copy)
        print_row("`map`, nation, one band", ours, "`gdal_translate -of COG` copying it", theirs)

    def variant(self, scene: str, name: str, more: str, displaced: bool = False) -> Command:
        """The scene's project with more keys, and perhaps with every other map three cells out of place."""
        text = (self.scene(scene) / "project.yaml").read_text()
        for path in self.maps(scene)[-2:0:-2] if displaced else []:
            text = text.replace(f" {path.name}", f" {{path: {path.name}, shift: [90, -60]}}")
        (self.scene(scene) / f"{name}.yaml").write_text(text + more)
        return self.inventory(scene, project=f"{name}.yaml")

    def corrections(self) -> None:
        for name in "nation", "annual":
            if self.earlier_toji:
                without = Command("the earlier toji", [self.earlier_toji, "matrix", *self.maps(name)])
                ours, theirs = race(60, self.count(self.maps(name)), without)
                print_row(f"`matrix`, {name}", ours, "release 0.1.0, which looks for no displacement", theirs)
            plain, aligned, moved, estimated = race(
                2,
                self.inventory(name),
                self.variant(name, "aligned", "align: auto\n"),
                self.variant(name, "displaced", "align: auto\n", displaced=True),
                self.variant(name, "estimated", "map_error: estimate\n"),
            )
            print_row(f"`run`, {name}, `align: auto`", aligned, f"`run`, {name}", plain)
            print_row("The same, every other map displaced", moved, f"`run`, {name}", plain)
            print_row(f"`run`, {name}, `map_error: estimate`", estimated, f"`run`, {name}", plain)

    def memory(self) -> None:
        for name in "annual", "noise":
            ample = self.inventory(name, "--memory", "8192").time()
            tables = self.tables()
            tight = self.inventory(name, "--memory", "512").time()
            agree(f"{name} under two budgets", self.tables(), tables)
            print_row(f"`run`, {name}, `--memory 512`", tight, "`--memory 8192`", ample)

    def parcels(self) -> None:
        burn = 'for f in "$0"/*.shp; do gdal_rasterize -q -a jimok -tr 10 10 -ot Byte "$f" "$1/${f##*/}.tif"; done'
        rasterize = Command("gdal_rasterize", ["sh", "-ec", burn, self.scene("parcels"), self.out], self.out)
        overlays = [self.inventory("parcels", project=f"{name}.yaml") for name in ("centre", "exact")]
        theirs, centre, exact = race(2, rasterize, *overlays)
        print_row("`run`, parcels, `centre`", centre, "`gdal_rasterize`", theirs)
        print_row("`run`, parcels, `exact`", exact, "`centre`", centre)

    def ranks(self) -> None:
        if not shutil.which("mpirun"):
            print("Open MPI is absent", file=sys.stderr)
            return
        alone = self.inventory("cadastre", "--threads", "1", project="centre.yaml")
        launcher = "mpirun --allow-run-as-root --oversubscribe --bind-to none -n 2".split()
        shared = Command("two ranks", [*launcher, *alone.words], self.out)
        times, tables = [], []
        for command in alone, shared:
            times += race(2, command)
            tables.append(self.tables())
        agree("two ranks", tables[0], tables[1])
        print_row("`run`, cadastre, two ranks of one thread", times[1], "one rank", times[0])

    def stands(self) -> None:
        coarse, fine, plain = race(
            2, *(self.inventory("stands", project=f"{size}.yaml") for size in ("250m", "30m")), self.inventory("nation")
        )
        print_row("`run`, stands, soil at 250 m", coarse, "`run`, nation", plain)
        print_row("`run`, stands, soil at 30 m", fine, "`run`, nation", plain)

    def mosaic(self) -> None:
        pair = self.maps("nation")[:2]
        (floor,) = race(5, self.decode(pair))
        floor.seconds *= 100
        ours = self.count(self.maps("mosaic")).time()
        expected = {key: 100 * cells for key, cells in peer_counts(self.numpy("matrix", *pair).time().printed).items()}
        agree("the mosaic", toji_counts(ours.printed), expected)
        print_row("`matrix`, mosaic", ours, "100 times one scene's decode floor", floor)
        print_row("`run`, mosaic, no maps", self.inventory("mosaic").time(), "`matrix`, mosaic", ours)


def main() -> None:
    names = "matrix formats one_strip peers run corrections memory parcels ranks korea stands mosaic".split()
    parser = argparse.ArgumentParser(prog="scripts/bench", description="Times toji beside other tools.")
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="run these cases")
    parser.add_argument("--scenes", type=Path, default=HERE.parent / "build-bench/scenes", help="keep the scenes here")
    parser.add_argument("--maps", nargs="+", type=Path, default=[], help="also time `toji matrix` on these maps")
    parser.add_argument("--earlier-toji", type=Path, help="a build of release 0.1.0, to time `matrix` against")
    arguments = parser.parse_args()
    cases = Cases(HERE.parent / "build-bench", arguments.scenes.resolve(), arguments.maps, arguments.earlier_toji)
    print_header()
    for name in arguments.only:
        getattr(cases, name)()


if __name__ == "__main__":
    main()
