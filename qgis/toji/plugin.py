"""Puts the algorithms in the Processing toolbox, and the map tool in the toolbar."""
from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from .algorithms import ALGORITHMS
from .command import COMMAND_SETTING
from .explain import ExplainTool
from .words import _

ICON = str(Path(__file__).with_name("icon.svg"))


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "toji"

    def name(self) -> str:
        return "toji"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        label = _("The toji command, if it is not found by itself")
        ProcessingConfig.addSetting(Setting(self.name(), COMMAND_SETTING, label, "", valuetype=Setting.FILE))
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(COMMAND_SETTING)

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())


class Plugin:
    def __init__(self, interface: QgisInterface) -> None:
        self.interface = interface
        self.provider = Provider()
        self.tool: ExplainTool | None = None

    def initProcessing(self) -> None:
        QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        canvas = self.interface.mapCanvas()
        self.tool = ExplainTool(canvas)
        self.action = QAction(QIcon(ICON), _("Explain a place"), self.interface.mainWindow(), checkable=True)
        self.action.triggered.connect(lambda: canvas.setMapTool(self.tool))
        self.tool.setAction(self.action)
        self.interface.addToolBarIcon(self.action)
        self.interface.addPluginToMenu("toji", self.action)
        self.interface.addDockWidget(Qt.BottomDockWidgetArea, self.tool.panel)
        self.tool.panel.hide()

    def unload(self) -> None:
        QgsApplication.processingRegistry().removeProvider(self.provider)
        if not self.tool:
            return
        self.tool.stop()
        self.interface.mapCanvas().unsetMapTool(self.tool)
        self.interface.removeDockWidget(self.tool.panel)
        self.interface.removeToolBarIcon(self.action)
        self.interface.removePluginMenu("toji", self.action)
