from .data.censored import CensoredSample as CensoredSample
from .data.sample import Sample as Sample
from .errors import InputError as InputError
from .errors import MrocWarning as MrocWarning
from .methods.classical import hosmer_lemeshow_test as hosmer_lemeshow_test
from .methods.classical import spiegelhalter_test as spiegelhalter_test
from .methods.combination import MeanCalibrationResult as MeanCalibrationResult
from .methods.combination import MrocResult as MrocResult
from .methods.cumulative import brownian_bridge_test as brownian_bridge_test
from .methods.mroc import mroc_test as mroc_test
from .methods.recalibration import LikelihoodRatioResult as LikelihoodRatioResult
from .methods.recalibration import likelihood_ratio_test as likelihood_ratio_test
from .methods.results import ChiSquareResult as ChiSquareResult
from .methods.results import Result as Result
from .numerics.curves import Curve as Curve
from .numerics.curves import mroc_curve as mroc_curve
from .numerics.curves import roc_curve as roc_curve
from .numerics.intervals import Estimate as Estimate
from .plots.decisions import plot_decision_curve as plot_decision_curve
from .plots.power import plot_power as plot_power
from .plots.validation import plot_calibration as plot_calibration
from .plots.validation import plot_roc as plot_roc
from .store.run import Run as Run
from .store.run import read_run as read_run
from .validation.analysis import Validation as Validation
from .validation.analysis import validate as validate

__version__: str
