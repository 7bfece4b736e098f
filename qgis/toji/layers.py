"""Between QGIS's layers and the command's files."""
from pathlib import Path

from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)

from .words import _


def source_parts(layer: QgsMapLayer) -> dict[str, str]:
    return dict(QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()))


def differs_from_its_file(layer: QgsMapLayer) -> bool:
    if isinstance(layer, QgsVectorLayer):
        return bool(layer.subsetString() or layer.isModified())
    provider = layer.dataProvider()
    return isinstance(layer, QgsRasterLayer) and any(
        provider.userNoDataValues(band) or provider.sourceHasNoDataValue(band) != provider.useSourceNoDataValue(band)
        for band in range(1, layer.bandCount() + 1)
    )


def file_of(layer: QgsMapLayer) -> str:
    """The command reads files, so a layer that shows something else is refused."""
    path = source_parts(layer).get("path", "") if layer.providerType() in ("gdal", "ogr") else ""
    path = path.removeprefix("/vsizip/")
    existing = next((each for each in (Path(path), *Path(path).parents) if each.is_file()), Path(path))
    if not path or not existing.exists():
        raise QgsProcessingException(
            _("{} is not a file. Save it as a GeoTIFF or a GeoPackage, and use that.").format(layer.name())
        )
    if differs_from_its_file(layer):
        raise QgsProcessingException(
            _("{} has a filter, unsaved edits or its own no-data setting. Save it as a new file, and use that.").format(
                layer.name()
            )
        )
    return str(existing.absolute())


def part_of(layer: QgsMapLayer) -> str:
    """Which of its file's layers or members it is; empty if the file has only that."""
    parts = source_parts(layer)
    member = parts.get("vsiSuffix") or parts["path"].removeprefix("/vsizip/").partition(file_of(layer))[2]
    return parts.get("layerName") or member.lstrip("/")


def map_arguments(layers: list[QgsMapLayer]) -> list[str]:
    """Their files, and the options that make the command read them as QGIS does."""
    names, parts = [], set()
    for layer in layers:
        path, part = file_of(layer), part_of(layer)
        kind = {".gpkg": "GPKG", ".nc": "NETCDF"}.get(Path(path).suffix.lower())
        names.append(f'{kind}:"{path}":{part}' if kind and part else path)
        parts.add("" if kind else part)
    if len(parts) > 1:
        raise QgsProcessingException(_("These layers are different parts of archives. Unpack them, and use those."))
    return [*names, *(f"--layer={part}" for part in parts if part), *crs_arguments(layers)]


def is_relabelled(layer: QgsMapLayer) -> bool:
    return bool(layer.isSpatial() and layer.crs() != layer.dataProvider().crs())


def refuse_relabelled(layers: list[QgsMapLayer]) -> None:
    for layer in layers:
        if is_relabelled(layer):
            raise QgsProcessingException(
                _("{} has another CRS than its file. Save it as a new file, and use that.").format(layer.name())
            )


def crs_arguments(layers: list[QgsMapLayer]) -> list[str]:
    """The command takes one CRS for all its maps."""
    if not any(is_relabelled(layer) for layer in layers):
        return []
    crs = layers[0].crs()
    if any(layer.crs() != crs for layer in layers):
        refuse_relabelled(layers)
    return [f"--crs={crs.authid() if crs.authid().startswith('EPSG:') else crs.toWkt()}"]


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Processing loads a layer without the style that the command saved with it."""

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        layer.loadDefaultStyle()
        layer.triggerRepaint()
        # Filled regions would hide the map under them.
        node = context.project().layerTreeRoot().findLayer(layer)
        if node and isinstance(layer, QgsVectorLayer) and layer.isSpatial():
            node.setItemVisibilityChecked(False)


# QGIS does not keep a post-processor's Python half alive.
STYLERS: list[Styler] = []


def load_styled(context: QgsProcessingContext, source: str, name: str) -> None:
    details = QgsProcessingContext.LayerDetails(name, context.project(), name)
    details.forceName = True
    STYLERS.append(Styler())
    details.setPostProcessor(STYLERS[-1])
    context.addLayerToLoadOnCompletion(source, details)


def results_folder_of(layer: QgsMapLayer) -> Path | None:
    """The folder of the ledger that a map or an export lies beside."""
    folders = Path(source_parts(layer).get("path") or "/").parents[:2]
    return next((folder for folder in folders if (folder / "ledger.gpkg").exists()), None)
