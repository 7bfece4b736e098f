"""Uses the plug-in in a QGIS with no window, and prints what happened as JSON. Its argument is the plug-ins' folder."""
import json
import sys

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsPointXY,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsRasterLayer,
    QgsSettings,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas

application = QgsApplication([], True)
application.initQgis()
QgsSettings().setValue("locale/overrideFlag", True)
QgsSettings().setValue("locale/userLocale", "ko_KR")
sys.path += [f"{application.pkgDataPath()}/python/plugins", sys.argv[1]]


class Feedback(QgsProcessingFeedback):
    def __init__(self, cancels=False):
        super().__init__()
        self.warnings, self.progress_shown = [], []
        self.progressChanged.connect(self.cancel if cancels else self.progress_shown.append)

    def pushWarning(self, warning):
        self.warnings.append(warning)


def run(name, cancels=False, **values):
    context, feedback = QgsProcessingContext(), Feedback(cancels)
    context.setProject(QgsProject.instance())
    try:
        results = processing.run(f"toji:{name}", values, handleAlgorithmResults, feedback, context)
    except QgsProcessingException as fault:
        return {"fault": str(fault)}
    return {**results, "warnings": feedback.warnings, "progress": feedback.progress_shown}


def describe(layer):
    renderer = layer.renderer()
    if isinstance(layer, QgsRasterLayer):
        return {"renderer": renderer.type(), "legend": [label for label, _ in renderer.legendSymbologyItems()]}
    return {
        "renderer": renderer and renderer.type(),
        "rows": [[str(cell) for cell in row] for row in layer.getFeatures()],
        "types": {field.name(): field.typeName() for field in layer.fields()},
    }


def click(east, north):
    from toji.explain import ExplainTool

    canvas = QgsMapCanvas()
    canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:5179"))
    canvas.setLayers(list(QgsProject.instance().mapLayers().values()))
    tool = ExplainTool(canvas)
    tool.explain(QgsPointXY(east, north))
    tool.process.waitForFinished()
    return tool.text.toPlainText()


import processing  # noqa: E402
import toji  # noqa: E402
from processing.core.ProcessingConfig import ProcessingConfig  # noqa: E402
from processing.gui.Postprocessing import handleAlgorithmResults  # noqa: E402

ProcessingConfig.initialize()
plugin = toji.classFactory(None)
plugin.initProcessing()
maps = [QgsRasterLayer(f"map_{year}.tif", str(year)) for year in (2000, 2010)]
parcels = [QgsVectorLayer(f"parcels.gpkg|layername={name}", name) for name in ("old", "new")]
told = {"titles": [algorithm.displayName() for algorithm in plugin.provider.algorithms()]}
told["matrix"] = run("matrix", MAPS=maps, LEGEND="legend.csv", OUTPUT="matrix.csv")
told["polygons"] = run("matrix", MAPS=parcels, YEARS="2000,2010", FIELD="code", OUTPUT="polygons.csv")
parcels[0].setSubsetString("code = '1'")
told["filtered"] = run("matrix", MAPS=parcels, YEARS="2000,2010", FIELD="code", OUTPUT="filtered.csv")
told["init"] = run("init", LAYERS=maps, OUTPUT="draft.yaml")
told["check"] = run("check", PROJECT="project.yaml")
told["bad check"] = run("check", PROJECT="bad.yaml")
told["cancelled"] = run("run", cancels=True, PROJECT="project.yaml", OUTPUT="cancelled")
told["run"] = run("run", PROJECT="project.yaml", OUTPUT="from qgis")
told["map"] = run("map", RESULTS="from qgis", KIND=5)
told["layers"] = {layer.name(): describe(layer) for layer in QgsProject.instance().mapLayers().values()}
told["click"] = click(*map(float, sys.argv[2:]))
plugin.unload()
print(json.dumps(told), flush=True)
