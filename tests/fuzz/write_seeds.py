"""Writes small made-up files from which the fuzz targets of file formats start: write_seeds.py FOLDER"""
import gzip
import io
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import xlwt
from osgeo import gdal, ogr, osr

gdal.UseExceptions()

FORMATS = ["0.0%", "#,##0,", '0" km2"', "yyyy", "y-m-d h:m", "[>=10]0.0E+00;[Red]\\-# ?/8;_-* 0;@", "[$€-407]000-00"]
TABLE = b"class,2019,2020\nforest,6,6\n"


def tiffs(scratch):
    tiles = ["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16"]
    for bands, kind, crs, options in [
        (1, gdal.GDT_Byte, "EPSG:5179", ["BLOCKYSIZE=8"]),
        (1, gdal.GDT_Byte, "EPSG:4326", [*tiles, "PREDICTOR=2"]),
        (1, gdal.GDT_UInt16, "+proj=tmerc +lon_0=127 +ellps=bessel", [*tiles, "PREDICTOR=2", "BIGTIFF=YES"]),
        (2, gdal.GDT_Int16, "EPSG:32652", [*tiles, "INTERLEAVE=BAND"]),
        (3, gdal.GDT_Byte, "EPSG:4326", ["BLOCKYSIZE=8", "ENDIANNESS=BIG"]),
        (1, gdal.GDT_Float32, "EPSG:5186", ["BLOCKYSIZE=4", "SPARSE_OK=YES"]),
    ]:
        path = scratch / "map.tif"
        tiff = gdal.GetDriverByName("GTiff").Create(str(path), 20, 20, bands, kind, ["COMPRESS=DEFLATE", *options])
        system = osr.SpatialReference()
        system.SetFromUserInput(crs)
        tiff.SetSpatialRef(system)
        tiff.GetRasterBand(1).WriteArray(np.arange(320).reshape(16, 20) % 7)
        del tiff
        yield path.read_bytes()


def palettes(scratch):
    yield "c1 0 128 0 255 숲\n2,255,255,0 paddy field\n".encode()
    yield (
        b'q<!DOCTYPE qgis><qgis><paletteEntry value="1" label="forest" color="#008000"/>'
        b'<item value="2.0" label="paddy" color="#ffff00ff"/><category value="a" label="water"/></qgis>'
    )
    fields = "".join(f"<FieldDefn><Name>{name}</Name></FieldDefn>" for name in "Value Class_Name R G B".split())
    row = "".join(f"<F>{cell}</F>" for cell in [1, "forest", 0, 0.5, 1])
    yield f"x<PAM><GDALRasterAttributeTable>{fields}<Row>{row}</Row></GDALRasterAttributeTable></PAM>".encode()
    source = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(scratch / "codes.dbf"))
    layer = source.CreateLayer("codes", geom_type=ogr.wkbNone, options=["ENCODING=CP949"])
    cells = {"VALUE": "1", "NAME": "숲", "RED": "0", "GREEN": "128", "BLUE": "0"}
    for name in cells:
        field = ogr.FieldDefn(name)
        field.SetWidth(8)
        layer.CreateField(field)
    feature = ogr.Feature(layer.GetLayerDefn())
    for name, value in cells.items():
        feature[name] = value
    layer.CreateFeature(feature)
    del layer, source
    yield b"d" + (scratch / "codes.dbf").read_bytes()


def xls_records(_):
    for shown in FORMATS:
        book = xlwt.Workbook()
        sheet = book.add_sheet("표")
        sheet.write_merge(0, 1, 0, 0, "숲")
        sheet.write_rich_text(0, 1, ["600", ("1)", xlwt.easyfont("escapement superscript"))])
        for column, value in enumerate([44196, 2, 1 / 3, True, xlwt.Formula('IF(B2>9,"","a")')], 1):
            sheet.write(1, column, value, xlwt.easyxf(num_format_str=shown))
        book.add_sheet("notes").write(0, 0, "km²")
        yield book.get_biff_data()


def xlsx_parts(_):
    relations = "".join(
        f'<Relationship Id="{part}" Type="a/{kind}" Target="{part}.xml"/>'
        for part, kind in [("sheet", "worksheet"), ("strings", "sharedStrings"), ("styles", "styles")]
    )
    for number, shown in enumerate(FORMATS):
        parts = [
            f'<w><workbookPr date1904="{number % 2}"/><sheet name="a" id="sheet"/><calcPr fullCalcOnLoad="1"/></w>',
            f"<r>{relations}</r>",
            '<w><col min="1" max="3" style="1"/><conditionalFormatting sqref="A1"><cfRule dxfId="1"/>'
            '</conditionalFormatting><row r="1"><c r="A1" t="s"><v>0</v></c><c s="1"><v>44196.5</v></c>'
            '<c t="b"><v>1</v></c></row><row>'
            '<c t="inlineStr"><is><t>a_x000D_10³ m²</t></is></c><c t="d" s="1"><v>2020-12-31</v></c>'
            f'<c><f>B1</f><v>{number}</v></c></row><mergeCell ref="A1:A2"/></w>',
            '<s><si><t>600</t><r><rPr><vertAlign val="superscript"/><sz val="6"/><strike/></rPr><t>1</t></r></si></s>',
            f"<s><numFmts><numFmt numFmtId='164' formatCode='{shown}'/></numFmts><cellStyleXfs><xf numFmtId='14'/>"
            "</cellStyleXfs><cellXfs><xf xfId='0'/><xf numFmtId='164'/></cellXfs>"
            "<dxfs><dxf><numFmt formatCode='0,'/></dxf></dxfs></s>",
            '<r><Relationship Id="a" Type="a/officeDocument" Target="xl/workbook.xml"/></r>',
        ]
        yield "\f".join(parts).encode()


def markups(_):
    for shown in FORMATS:
        yield (
            f"<?xml version='1.0'?><Workbook><Style ID='a'><NumberFormat Format='{shown}'/></Style>"
            "<Style ID='b' Parent='a'/><Worksheet Name='a'><Table><Column Index='2' Span='1' StyleID='b'/>"
            "<Row><Cell MergeDown='1'><Data>< a&b &nbsp;></Data></Cell><Cell><Data Type='Number'>44196</Data></Cell>"
            "<Cell><Data Type='DateTime'>2020-12-31T00:00:00.000</Data></Cell></Row><Row Span='1'><Cell Index='2'>"
            "<Data>6<Sup>1</Sup></Data></Cell><Cell Formula='=1'><Data Type='Number'>0</Data></Cell></Row>"
            "</Table></Worksheet></Workbook>"
        ).encode()
    table = "<table><tr><th rowspan=2>a<th colspan=2>2020<tr><td class=p>6<td>10<span class=n>1</span></table>"
    style = "<style>/* a */td .n,#b{vertical-align:super}.p{mso-number-format:'0\\0022a\\0022'}@media a{b{}}</style>"
    yield f"<html>{style}<p>단위: km<sup>2</sup></p>{table}※ CO<sub>2</sub><h2>b</h2>{table}</html>".encode()
    yield f"<table><tr><td><div>{table}{table}</div><td>6<br>000<s style='font-size:5pt'>1</s></table>".encode()


def archives(_):
    members = {"숲/a.tif": b"II*\0", "b.png": b"", "b.pgw": b"", "c/hdr.adf": b"", "readme.txt": b"", "d.csv": TABLE}
    inner, outer, tar = io.BytesIO(), io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(inner, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", TABLE)
    with zipfile.ZipFile(outer, "w") as archive:
        for name, content in {**members, "inner.zip": inner.getvalue()}.items():
            archive.writestr(name, content)
    with tarfile.open(fileobj=tar, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        archive.addfile(tarfile.TarInfo("maps/a.shp"))
    yield from [b"z" + inner.getvalue(), b"z" + outer.getvalue(), b"t" + tar.getvalue()[:1536]]
    yield b"g" + gzip.compress(TABLE) * 2
    yield b"wd.csv\f" + b"\f".join(name.encode() + b"\f" + content for name, content in members.items())
    yield b"w\fa_E_b.csv\f" + TABLE + b"\fa_E_b_NOFLAG.csv\fa\fa_E_Flags.csv\fa"


SEEDS = {
    "xls": xls_records,
    "xlsx": xlsx_parts,
    "markup": markups,
    "palette": palettes,
    "archive": archives,
    "tiff_tags": tiffs,
    "deflate_blocks": tiffs,
}


def main(folder):
    for target, seeds in SEEDS.items():
        (folder / target).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch:
            for number, seed in enumerate(seeds(Path(scratch))):
                (folder / target / str(number)).write_bytes(seed)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
