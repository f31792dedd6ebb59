from .matching import Calibration as Calibration
from .matching import CalibrationError as CalibrationError
from .matching import UnidentifiedError as UnidentifiedError
from .matching import calibrate as calibrate
from .targets import PAPER_TARGETS as PAPER_TARGETS
from .targets import TARGETS as TARGETS
