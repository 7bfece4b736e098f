"""A folder in which a test writes small inputs and runs toji on them."""
import csv
import io
import json
import os
import shutil
import subprocess
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, gdal_array, ogr, osr

gdal.UseExceptions()
ROOT = Path(__file__).resolve().parent.parent
TOJI = str(Path(os.environ.get("TOJI", ROOT / "build/toji")).resolve())
DATA = ROOT.parent / "shared/data"
SANITIZED = "TOJI_SANITIZED" in os.environ
CO2, N2O = 44 / 12, 44 / 28
WEST, NORTH = 1_000_000, 1_800_000
CLASSES = {
    "forest": "forest",
    "upland": "cropland",
    "grassland": "grassland",
    "wetland": "wetlands",
    "settlement": "settlements",
    "other_land": "other_land",
    "paddy": "cropland",
    "orchard": "cropland",
    "conifer": "forest",
    "broadleaf": "forest",
    "mixed_forest": "forest",
    "flooded_land": "wetlands",
}
CODES = {name: code for code, name in enumerate(CLASSES, 1)}
LEGEND = "code,class,category\n" + "".join(f"{CODES[name]},{name},{CLASSES[name]}\n" for name in CLASSES)
# Open MPI never frees some of its own memory, which the sanitizers would take for a leak.
MPIRUN = ["env", "LSAN_OPTIONS=detect_leaks=0"]
MPIRUN += "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader -n".split()

needs_mpi = pytest.mark.skipif(not shutil.which("mpirun"), reason="Open MPI is absent")
needs_data = pytest.mark.skipif(not DATA.exists(), reason="../shared/data is absent")
plain_build_only = pytest.mark.skipif(SANITIZED, reason="too slow or too large under the sanitizers")


def close(expected, rel=1e-9, absolute=1e-9):
    return pytest.approx(expected, rel=rel, abs=absolute)


def system(crs):
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def box(x, y, width, height):
    """A rectangle by its north-west corner, in metres east and south of the usual origin."""
    left, top = WEST + x, NORTH - y
    right, bottom = left + width, top - height
    return f"POLYGON(({left} {top},{right} {top},{right} {bottom},{left} {bottom},{left} {top}))"


def parse(text):
    return list(csv.DictReader(io.StringIO(text)))


def matching(rows, **wanted):
    return [row for row in rows if all(row[key] == str(value) for key, value in wanted.items())]


def sums(rows, keys, column):
    totals = defaultdict(float)
    for row in rows:
        key = tuple(int(row[key]) if key.endswith("year") else row[key] for key in keys.split())
        totals[key if len(key) > 1 else key[0]] += float(row[column])
    return dict(totals)


class Results:
    def __init__(self, path, warnings):
        self.path, self.warnings = path, warnings

    def rows(self, name, **wanted):
        return matching(parse((self.path / f"{name}.csv").read_text(encoding="utf-8")), **wanted)

    def total(self, name, column, **wanted):
        return sum(float(row[column]) for row in self.rows(name, **wanted))

    def tonnes(self, source, year, **wanted):
        return self.total("emissions", "tonnes", source=source, year=year, **wanted)

    def stock(self, pool, year, **wanted):
        return self.total("stocks", "t_c", pool=pool, year=year, **wanted)

    def matrix(self, **wanted):
        return sums(self.rows("matrices", **wanted), "from_class to_class", "area_ha")

    def files(self, pattern="**/*"):
        return {
            str(path.relative_to(self.path)): path.read_bytes() for path in self.path.glob(pattern) if path.is_file()
        }


class Bench:
    def __init__(self, path):
        self.path = path

    def write(self, name, content):
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def raster(
        self,
        name,
        cells,
        cell=100,
        west=WEST,
        north=NORTH,
        crs="EPSG:5179",
        nodata=0,
        dtype="uint8",
        driver="GTiff",
        options=(),
    ):
        cells = np.array(cells, dtype, ndmin=3)
        source = gdal.GetDriverByName("MEM").Create(
            "", cells.shape[2], cells.shape[1], len(cells), gdal_array.NumericTypeCodeToGDALTypeCode(cells.dtype)
        )
        source.SetGeoTransform([west, cell, 0, north, 0, -cell])
        if crs:
            source.SetSpatialRef(system(crs))
        for band, values in enumerate(cells, 1):
            source.GetRasterBand(band).WriteArray(values)
            if nodata is not None:
                source.GetRasterBand(band).SetNoDataValue(nodata)
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        gdal.GetDriverByName(driver).CreateCopy(str(self.path / name), source, options=list(options))
        return name

    def polygons(self, name, features, fields="code", crs="EPSG:5179", options=()):
        """Each feature is WKT, and then a value for each field."""
        driver = {".shp": "ESRI Shapefile", ".gpkg": "GPKG", ".geojson": "GeoJSON", ".fgb": "FlatGeobuf"}
        target = ogr.GetDriverByName(driver[Path(name).suffix]).CreateDataSource(str(self.path / name))
        layer = target.CreateLayer(Path(name).stem, system(crs) if crs else None, ogr.wkbUnknown, list(options))
        for field in fields.split():
            layer.CreateField(ogr.FieldDefn(field, ogr.OFTString))
        layer.StartTransaction()
        for wkt, *values in features:
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
            for index, value in enumerate(values):
                if value is not None:
                    feature.SetField(index, str(value))
            layer.CreateFeature(feature)
        layer.CommitTransaction()
        return name

    def project(self, epochs=None, file="project.yaml", **keys):
        """Cells are a hectare on the plane unless the keys say otherwise. A key given as None is left out."""
        self.write("legend.csv", LEGEND)
        keys = {
            "legend": "legend.csv",
            "epochs": epochs,
            "area": "plane",
            "soil": "LAC",
            "timing": "start",
            "climate": "warm_temperate_moist",
            "ecozone": "temperate_continental",
            **keys,
        }
        return self.write(
            file,
            "".join(
                f"{key}: {json.dumps(value, ensure_ascii=False)}\n" for key, value in keys.items() if value is not None
            ),
        )

    def series(self, years, *histories, cell=100, **keys):
        """A project with a cell for each history, which names a class for each year."""
        cells = np.array([[CODES.get(name, 0) for name in history.split()] for history in histories]).T
        return self.project(
            {year: self.raster(f"map_{year}.tif", row, cell) for year, row in zip(years, cells)}, **keys
        )

    def call(self, *arguments, status=0, launcher=(), **options):
        result = subprocess.run(
            [*launcher, TOJI, *map(str, arguments)],
            cwd=self.path,
            capture_output=True,
            text=True,
            timeout=240,
            **options,
        )
        assert result.returncode == status, result.stderr
        return result

    def table(self, *arguments):
        return parse(self.call(*arguments, "--csv").stdout)

    def run(self, project="project.yaml", *arguments, output="out", command="run", **options):
        told = self.call(command, project, "-o", output, "--all-warnings", *arguments, **options)
        return Results(self.path / output, told.stderr)

    def account(self, *arguments, output="again"):
        return self.run("out", *arguments, output=output, command="account")

    def refused(self, *arguments, saying=(), status=2, **options):
        """Asserts one message, with all of `saying` in it. With no arguments, runs the project."""
        message = self.call(*arguments or ("run", "project.yaml", "-o", "out"), status=status, **options).stderr
        assert message.count("\n") == 1, message
        assert [part for part in saying if part not in message] == [], message
        return message
