from .search import Calibration as Calibration
from .search import CalibrationError as CalibrationError
from .search import UnidentifiedError as UnidentifiedError
from .search import calibrate as calibrate
from .targets import PAPER_TARGETS as PAPER_TARGETS
from .targets import TARGETS as TARGETS
