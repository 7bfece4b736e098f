"""The map tool that shows `toji explain` for the place that is clicked."""
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
    QgsProcessingException,
    QgsProject,
)
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint
from qgis.PyQt.QtCore import QProcess
from qgis.PyQt.QtGui import QFontDatabase
from qgis.PyQt.QtWidgets import QDockWidget, QPlainTextEdit

from .command import command_line
from .layers import results_folder_of
from .words import _


class ExplainTool(QgsMapToolEmitPoint):
    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.text = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.NoWrap)
        font = QFontDatabase.systemFont(QFontDatabase.FixedFont)
        # In these a Korean letter is exactly two others wide, as the command's columns assume.
        font.setFamilies(["Noto Sans Mono CJK KR", "D2Coding", "NanumGothicCoding", font.family()])
        self.text.setFont(font)
        self.panel = QDockWidget("toji", objectName="toji_explain")
        self.panel.setWidget(self.text)
        self.process = QProcess(self)
        self.process.finished.connect(self.show_answer)
        self.canvasClicked.connect(self.explain)

    def results_folder(self) -> Path | None:
        """That of the selected layer, or else of the topmost one that came from toji."""
        layers = [self.canvas().currentLayer(), *self.canvas().layers()]
        folders = (results_folder_of(layer) for layer in layers if layer is not None)
        return next((folder for folder in folders if folder), None)

    def stop(self) -> None:
        self.process.kill()
        self.process.waitForFinished()

    def explain(self, point: QgsPointXY) -> None:
        self.stop()
        self.panel.show()
        folder = self.results_folder()
        if not folder:
            self.text.setPlainText(_("Load a map from a folder of toji's results, and click again."))
            return
        shown_in, degrees = self.canvas().mapSettings().destinationCrs(), QgsCoordinateReferenceSystem("EPSG:4326")
        try:
            place = QgsCoordinateTransform(shown_in, degrees, QgsProject.instance()).transform(point)
            program, *arguments = command_line("explain", str(folder), f"--at={place.x():.7f},{place.y():.7f}")
        except (QgsCsException, QgsProcessingException) as fault:
            self.text.setPlainText(str(fault))
            return
        self.panel.setWindowTitle(f"toji: {folder}")
        self.text.setPlainText(_("Working it out..."))
        self.process.start(program, arguments)

    def show_answer(self) -> None:
        answer = bytes(self.process.readAllStandardOutput()) + bytes(self.process.readAllStandardError())
        self.text.setPlainText(answer.decode(errors="replace"))
