"""The Processing algorithms: one for each command."""
import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputHtml,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterString,
)

from .command import run_toji
from .layers import file_of, load_styled, map_arguments, refuse_relabelled
from .words import _

Values = dict[str, Any]


class Algorithm(QgsProcessingAlgorithm):
    command = title = about = ""

    def name(self) -> str:
        return self.command

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        return self.about

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def add_text(self, name: str, label: str) -> None:
        self.addParameter(QgsProcessingParameterString(name, label, optional=True))

    def add_project(self) -> None:
        self.addParameter(QgsProcessingParameterFile("PROJECT", _("Project file"), fileFilter="YAML (*.yaml *.yml)"))

    def given_options(self, values: Values, context: QgsProcessingContext, *names: str) -> list[str]:
        """Each parameter that is filled in, as the option of its name."""
        texts = {name: self.parameterAsString(values, name, context).strip() for name in names}
        return [f"--{name.lower()}={text}" for name, text in texts.items() if text]


class Matrix(Algorithm):
    command, title = "matrix", _("Land-use matrix")
    about = _("Counts the hectares that go from each class to each other between maps, with no project.")

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        self.addParameter(QgsProcessingParameterMultipleLayers("MAPS", _("Maps"), QgsProcessing.TypeMapLayer))
        self.add_text("YEARS", _("Years in the maps' order, as 2000,2010, if their files do not tell"))
        self.add_text("LEGEND", _("Legend: a file, or a built-in one such as kr-landcover"))
        self.add_text("FIELD", _("Field that holds the polygons' class"))
        self.addParameter(QgsProcessingParameterBoolean("ALIGN", _("Move displaced maps into place"), False))
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", _("Matrix"), "CSV (*.csv)"))

    def processAlgorithm(self, values: Values, context: QgsProcessingContext, log: QgsProcessingFeedback) -> Values:
        maps = map_arguments(self.parameterAsLayerList(values, "MAPS", context))
        options = self.given_options(values, context, "YEARS", "LEGEND", "FIELD")
        if self.parameterAsBoolean(values, "ALIGN", context):
            options.append("--align=auto")
        path = self.parameterAsFileOutput(values, "OUTPUT", context)
        run_toji(log, "matrix", *maps, *options, "-o", path)
        # GDAL would take every column of a CSV file for text.
        load_styled(context, f"{path}|option:AUTODETECT_TYPE=YES", _("Matrix"))
        return {"OUTPUT": path}


class Draft(Algorithm):
    command, title = "init", _("Draft a project")
    about = _("Writes a project file for these layers. It is a guess: read every line, above all those marked CHECK.")

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        label = _("Maps, parcels, soils, regions and tables")
        self.addParameter(QgsProcessingParameterMultipleLayers("LAYERS", label, QgsProcessing.TypeMapLayer))
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", _("Project file"), "YAML (*.yaml)"))

    def processAlgorithm(self, values: Values, context: QgsProcessingContext, log: QgsProcessingFeedback) -> Values:
        layers = self.parameterAsLayerList(values, "LAYERS", context)
        refuse_relabelled(layers)
        files = dict.fromkeys(file_of(layer) for layer in layers)
        path = self.parameterAsFileOutput(values, "OUTPUT", context)
        log.pushConsoleInfo(run_toji(log, "init", *files, "-o", path))
        return {"OUTPUT": path}


class Check(Algorithm):
    command, title = "check", _("Check a project")
    about = _("Reports every fault of a project, and how each layer and table is read. It writes nothing.")

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        self.add_project()
        self.addOutput(QgsProcessingOutputString("FINDINGS", _("Findings")))

    def processAlgorithm(self, values: Values, context: QgsProcessingContext, log: QgsProcessingFeedback) -> Values:
        findings = run_toji(log, "check", self.parameterAsFile(values, "PROJECT", context))
        log.pushConsoleInfo(findings)
        return {"FINDINGS": findings}


class Run(Algorithm):
    command, title = "run", _("Run a project")
    about = _("Writes the inventory's tables, maps and report, and loads the regions and the emission maps.")

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        self.add_project()
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", _("Results folder")))
        self.addOutput(QgsProcessingOutputHtml("REPORT", _("Report")))

    def processAlgorithm(self, values: Values, context: QgsProcessingContext, log: QgsProcessingFeedback) -> Values:
        project = self.parameterAsFile(values, "PROJECT", context)
        folder = Path(self.parameterAsFileOutput(values, "OUTPUT", context))
        log.pushConsoleInfo(run_toji(log, "run", project, "-o", str(folder)))
        # Only a project with maps has this, and regions with outlines.
        if (folder / "units.tif").exists():
            export = folder / "maps/regions.gpkg"
            export.parent.mkdir(exist_ok=True)
            run_toji(log, "export", str(folder), "-o", str(export))
            load_styled(context, f"{export}|layername=regions", _("Regions"))
        for path in sorted(folder.glob("maps/emissions_[0-9][0-9][0-9][0-9].tif")):
            load_styled(context, str(path), path.stem)
        return {"OUTPUT": str(folder), "REPORT": str(folder / "report.html")}


class AddMap(Algorithm):
    command, title = "map", _("Add a map")
    about = _("Makes another map from the results of a run, and loads it.")
    kinds = {
        "emissions": _("Emissions and removals"),
        "stocks": _("Carbon stocks"),
        "age": _("Stand age"),
        "category": _("Land-use category"),
        "class": _("Class"),
        "transition": _("Land-use change"),
        "conversion_year": _("Year of the last conversion"),
        "changes": _("Number of conversions"),
    }

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        self.addParameter(QgsProcessingParameterFile("RESULTS", _("Results folder"), QgsProcessingParameterFile.Folder))
        self.addParameter(QgsProcessingParameterEnum("KIND", _("Kind"), list(self.kinds.values()), defaultValue=0))
        self.add_text("YEAR", _("Year; by default the last"))
        self.add_text("YEARS", _("Or a period, as 2000,2020"))
        self.add_text("SOURCE", _("One source of emissions, such as biomass"))
        self.add_text("POOL", _("One pool of carbon, such as mineral_soil"))
        self.addOutput(QgsProcessingOutputRasterLayer("OUTPUT", _("Map")))

    def processAlgorithm(self, values: Values, context: QgsProcessingContext, log: QgsProcessingFeedback) -> Values:
        folder = self.parameterAsFile(values, "RESULTS", context)
        kind = list(self.kinds)[self.parameterAsEnum(values, "KIND", context)]
        options = self.given_options(values, context, "YEAR", "YEARS", "SOURCE", "POOL")
        path = json.loads(run_toji(log, "map", folder, f"--kind={kind}", *options, "--json"))[0]["map"]
        load_styled(context, path, Path(path).stem)
        return {"OUTPUT": path}


ALGORITHMS = Matrix, Draft, Check, Run, AddMap
