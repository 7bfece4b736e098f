#!/usr/bin/python3
"""Write a synthetic benchmark scene into DIR, from those of make_scene.py in the folders beside it.

    derive_scene.py strips|uint16|float32|warped|stack DIR   county's maps, saved another way
    derive_scene.py one_strip DIR 9,000 by 9,000 cells of two of nation's maps, in 16 bits, each as a single strip
    derive_scene.py korea DIR     county as Korea's files come: 4-bit sheets, then polygon sheets beside a cadastre
    derive_scene.py mosaic DIR    nation's first two maps, ten by ten, as virtual mosaics of 20 billion cells
    derive_scene.py noise DIR     ten maps of random classes, in which nearly every cell has its own history
    derive_scene.py parcels DIR   two dates of a million parcels, some of them split in the second
    derive_scene.py cadastre DIR  the same with five million parcels, in 80 files for each date
    derive_scene.py stands DIR    nation with a million stands of random species and age, and rasters of soil carbon
"""
import multiprocessing
import sys
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
from osgeo import gdal, ogr, osr

gdal.UseExceptions()
TILED = "-co TILED=YES -co BLOCKXSIZE=512 -co BLOCKYSIZE=512 -co COMPRESS=DEFLATE"
FORMATS = {
    "strips": "-co BLOCKYSIZE=1 -co COMPRESS=LZW",
    "uint16": f"-ot UInt16 {TILED}",
    "float32": f"-ot Float32 {TILED}",
}
MOSAIC_SIDE, PARCEL_SIDE, PARCEL_M = 10, 1000, 50
PARCELS_FROM, SHEET_CELLS = (950_000, 1_800_000), 300


def write_copies(scene: str, out: Path) -> None:
    maps = sorted((out.parent / "county").glob("lc_*.tif"))
    if scene == "stack":
        bands = gdal.BuildVRT("", [str(path) for path in maps], separate=True)
        for number, path in enumerate(maps, 1):
            bands.GetRasterBand(number).SetDescription(path.stem)
        gdal.Translate(str(out / "lc_stack.tif"), bands, options=f"-co INTERLEAVE=PIXEL {TILED}")
        return
    for path in maps:
        if scene == "warped" and path != maps[0]:
            gdal.Warp(str(out / path.name), str(path), options=f"-t_srs EPSG:4326 {TILED}")
        else:
            gdal.Translate(str(out / path.name), str(path), options=FORMATS.get(scene, TILED))


def write_single_strips(out: Path) -> None:
    options = "-srcwin 2000 3000 9000 9000 -ot UInt16 -co BLOCKYSIZE=9000 -co COMPRESS=DEFLATE"
    for year in 1990, 1995:
        gdal.Translate(str(out / f"lc_{year}.tif"), str(out.parent / f"nation/lc_{year}.tif"), options=options)


def write_polygons(sheet: gdal.Dataset, path: Path) -> None:
    source = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(path))
    layer = source.CreateLayer(path.stem, sheet.GetSpatialRef(), ogr.wkbPolygon)
    layer.CreateField(ogr.FieldDefn("code", ogr.OFTInteger))
    band = sheet.GetRasterBand(1)
    gdal.SieveFilter(band, None, band, 4)
    gdal.Polygonize(band, band.GetMaskBand(), layer, 0)
    if not layer.GetFeatureCount():
        del layer, source
        ogr.GetDriverByName("ESRI Shapefile").DeleteDataSource(str(path))


def write_korea(out: Path) -> None:
    """The parcels scene is the cadastre, and the county is moved to lie around it."""
    for year in 1990, 2000, 2020:
        whole = gdal.Translate("", str(out.parent / f"county/lc_{year}.tif"), format="MEM")
        cell_m = whole.GetGeoTransform()[1]
        middle = np.add(PARCELS_FROM, PARCEL_SIDE * PARCEL_M / 2)
        west, north = middle + np.array([-whole.RasterXSize, whole.RasterYSize]) * cell_m / 2
        whole.SetGeoTransform([west, cell_m, 0, north, 0, -cell_m])
        (out / str(year)).mkdir()
        for top in range(0, whole.RasterYSize, SHEET_CELLS):
            for left in range(0, whole.RasterXSize, SHEET_CELLS):
                size = [min(SHEET_CELLS, whole.RasterXSize - left), min(SHEET_CELLS, whole.RasterYSize - top)]
                sheet = gdal.Translate("", whole, format="MEM", srcWin=[left, top, *size])
                path = out / f"{year}/sheet_{top}_{left}.tif"
                if year == 2020:
                    write_polygons(sheet, path.with_suffix(".shp"))
                else:
                    gdal.Translate(str(path), sheet, options="-co NBITS=4 -co COMPRESS=PACKBITS")
    cadastre = "path: ../parcels/parcels_2020.shp, field: jimok, legend: kr-jimok"
    (out / "project.yaml").write_text(
        'legend: ../county/legend.csv\nepochs:\n  1990: "1990/*.tif"\n  2000: "2000/*.tif"\n  2020:\n'
        f'    - {{path: "2020/*.shp", field: code}}\n    - {{{cadastre}, rule: refine, within: cropland}}\n'
        "soil: LAC\nclimate: warm_temperate_moist\nfactors: [ipcc2006, korea]\n"
    )


def write_mosaic(out: Path) -> None:
    for year in 1990, 1995:
        path = (out.parent / f"nation/lc_{year}.tif").resolve()
        scene = gdal.Open(str(path))
        width, height = scene.RasterXSize, scene.RasterYSize
        west, cell, _, north, _, _ = scene.GetGeoTransform()
        mosaic = gdal.GetDriverByName("VRT").Create(
            str(out / f"lc_{year}.vrt"), width * MOSAIC_SIDE, height * MOSAIC_SIDE
        )
        mosaic.SetSpatialRef(scene.GetSpatialRef())
        mosaic.SetGeoTransform([west, cell / MOSAIC_SIDE, 0, north, 0, -cell / MOSAIC_SIDE])
        mosaic.GetRasterBand(1).SetNoDataValue(0)
        size = f'xSize="{width}" ySize="{height}"'
        for row, column in np.ndindex(MOSAIC_SIDE, MOSAIC_SIDE):
            source = (
                f"<SimpleSource><SourceFilename>{escape(str(path))}</SourceFilename><SourceBand>1</SourceBand>"
                f'<SrcRect xOff="0" yOff="0" {size}/><DstRect xOff="{column * width}" yOff="{row * height}" {size}/>'
                "</SimpleSource>"
            )
            mosaic.GetRasterBand(1).SetMetadataItem("source", source, "new_vrt_sources")
    (out / "project.yaml").write_text(
        "legend: ../nation/legend.csv\nepochs: {1990: lc_1990.vrt, 1995: lc_1995.vrt}\n"
        "soil: LAC\nclimate: warm_temperate_moist\nfactors: [ipcc2006, korea]\nmaps: []\n"
    )


def write_noise(out: Path) -> None:
    county, years = out.parent / "county", range(2000, 2010)
    for year in years:
        copy = gdal.Translate(str(out / f"lc_{year}.tif"), str(county / "lc_1990.tif"), options="-co TILED=YES")
        shape = copy.RasterYSize, copy.RasterXSize
        copy.WriteArray(np.random.default_rng(year).integers(1, 11, shape, dtype=np.uint8))
    (out / "project.yaml").write_text(
        "legend: ../county/legend.csv\nepochs:\n"
        + "".join(f"  {year}: lc_{year}.tif\n" for year in years)
        + "soil: LAC\nclimate: warm_temperate_moist\nfactors: [ipcc2006, korea]\n"
    )


def write_parcel_sheet(out: Path, name: str, side: int, south_west: tuple[int, int]) -> None:
    rng = np.random.default_rng(south_west)
    srs = osr.SpatialReference()
    srs.ImportFromEPSG(5179)
    # A jittered lattice with a vertex in the middle of each side, which neighbours share.
    lattice = np.indices((2 * side + 1,) * 2).transpose(1, 2, 0)
    points = np.round((lattice + rng.uniform(-0.3, 0.3, lattice.shape)) * PARCEL_M / 2 + south_west, 3)
    whole = [([0, 1, 2, 2, 2, 1, 0, 0, 0], [0, 0, 0, 1, 2, 2, 2, 1, 0])]
    halves = [([0, 1, 1, 0, 0, 0], [0, 0, 2, 2, 1, 0]), ([1, 2, 2, 2, 1, 1], [0, 0, 1, 2, 2, 0])]
    codes = rng.choice([1, 2, 3, 5, 8, 14, 17], (side, side))
    for year, share_split in (2000, 0), (2020, 0.05):
        source = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(out / f"{name}_{year}.shp"))
        layer = source.CreateLayer("parcels", srs, ogr.wkbPolygon)
        layer.CreateField(ogr.FieldDefn("jimok", ogr.OFTInteger))
        for x, y in np.ndindex(side, side):
            for part, ring in enumerate(halves if rng.random() < share_split else whole):
                head = b"\x01" + np.array([3, 1, len(ring[0])], "<u4").tobytes()
                feature = ogr.Feature(layer.GetLayerDefn())
                feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(head + points[2 * x :, 2 * y :][ring].tobytes()))
                feature.SetField(0, 8 if part else int(codes[x, y]))
                layer.CreateFeature(feature)


def write_parcel_projects(out: Path) -> None:
    for overlay in "centre", "exact":
        (out / f"{overlay}.yaml").write_text(
            "legend: kr-jimok\nepochs:\n"
            + "".join(f'  {year}: {{path: "*_{year}.shp", field: jimok}}\n' for year in (2000, 2020))
            + f'grid: {{crs: "EPSG:5179", cell: 10}}\noverlay: {overlay}\n'
            + "soil: LAC\nclimate: warm_temperate_moist\nmaps: []\n"
        )


def write_parcels(out: Path) -> None:
    write_parcel_sheet(out, "parcels", PARCEL_SIDE, PARCELS_FROM)
    write_parcel_projects(out)


def write_cadastre(out: Path) -> None:
    side = PARCEL_SIDE // 4
    sheets = [
        (out, f"sheet_{x}_{y}", side, (PARCELS_FROM[0] + x * side * PARCEL_M, PARCELS_FROM[1] + y * side * PARCEL_M))
        for x, y in np.ndindex(8, 10)
    ]
    with multiprocessing.Pool() as pool:
        pool.starmap(write_parcel_sheet, sheets)
    write_parcel_projects(out)


def write_stand_map(out: Path, grid: gdal.Dataset) -> None:
    """A jittered lattice over the ellipse of nation's land."""
    side = int(PARCEL_SIDE * (4 / np.pi) ** 0.5) + 1
    rng = np.random.default_rng(2)
    west, cell, _, north, _, _ = grid.GetGeoTransform()
    size = np.array([grid.RasterXSize, -grid.RasterYSize]) * cell
    lattice = np.indices((2 * side + 1,) * 2).transpose(1, 2, 0)
    shares = (lattice + rng.uniform(-0.3, 0.3, lattice.shape)) / (2 * side) - 0.5
    points = np.round((0.5 + 0.86 * shares) * size + [west, north], 3)
    ring = [0, 1, 2, 2, 2, 1, 0, 0, 0], [0, 0, 0, 1, 2, 2, 2, 1, 0]
    species = rng.choice([10, 11, 12, 13, 14, 15, 17, 30, 31, 32, 33, 34, 37, 77], (side, side))
    ages = rng.integers(1, 10, (side, side))
    source = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(out / "stands.shp"))
    layer = source.CreateLayer("stands", grid.GetSpatialRef(), ogr.wkbPolygon)
    for name in "KOFTR_GROU", "AGCLS_CD":
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTInteger))
    head = b"\x01" + np.array([3, 1, len(ring[0])], "<u4").tobytes()
    for x, y in np.argwhere(np.hypot(*shares[1::2, 1::2].transpose(2, 0, 1)) < 0.5):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(head + points[2 * x :, 2 * y :][ring].tobytes()))
        feature.SetField(0, int(species[x, y]))
        feature.SetField(1, int(ages[x, y]))
        layer.CreateFeature(feature)


def write_stands(out: Path) -> None:
    """The soil comes at 250 m in degrees, as SoilGrids does, and also with a value for every cell of the maps."""
    nation = out.parent / "nation"
    grid = gdal.Open(str(nation / "lc_1990.tif"))
    write_stand_map(out, grid)
    coarse = gdal.Translate("", grid, options="-of MEM -ot Float32 -tr 1000 1000 -a_nodata none")
    coarse.WriteArray(np.random.default_rng(3).uniform(20, 140, (coarse.RasterYSize, coarse.RasterXSize)))
    gdal.Warp(
        str(out / "soc_250m.tif"),
        coarse,
        options=f"-t_srs EPSG:4326 -tr 0.0025 0.0025 -r cubic -ot Int16 -dstnodata -1 {TILED}",
    )
    west, cell, _, north, _, _ = grid.GetGeoTransform()
    extent = f"-te {west} {north - cell * grid.RasterYSize} {west + cell * grid.RasterXSize} {north} -tr {cell} {cell}"
    gdal.Warp(str(out / "soc_30m.tif"), coarse, options=f"{extent} -r bilinear -co PREDICTOR=3 {TILED}")
    text = (nation / "project.yaml").read_text().replace("[ipcc2006, korea]", "korea-yield")
    for name in "legend.csv", "lc_", "soil.gpkg", "regions.gpkg":
        text = text.replace(name, f"../nation/{name}")
    text += "stand_age: {path: stands.shp, year: 2020}\nspecies: stands.shp\n"
    for size in "250m", "30m":
        (out / f"{size}.yaml").write_text(
            text + f"factor_maps: {{soc_ref: {{path: soc_{size}.tif, uncertainty_pct: 30}}}}\n"
        )


WRITERS = {
    "one_strip": write_single_strips,
    "korea": write_korea,
    "mosaic": write_mosaic,
    "noise": write_noise,
    "parcels": write_parcels,
    "cadastre": write_cadastre,
    "stands": write_stands,
}


def main(scene: str, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    if scene in WRITERS:
        WRITERS[scene](out)
    else:
        write_copies(scene, out)


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in (*FORMATS, "warped", "stack", *WRITERS):
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]).resolve())
