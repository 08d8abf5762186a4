from . import symbols as symbols
from .auditing.audit import audit as audit
from .checking.formula.check import check as check
from .checking.working.steps import check_steps as check_steps
from .errors import InputError as InputError
from .models.by_formula.custom.model import CustomModel as CustomModel
from .models.by_formula.cycle.model import ContinuousCycle as ContinuousCycle
from .models.losses.model import Losses as Losses
from .models.pricing.model import Pricing as Pricing
from .models.production.model import Production as Production
from .models.random_demand.model import RandomDemand as RandomDemand
from .models.sensitivity import sensitivity as sensitivity
from .models.solving import cost as cost
from .models.solving import derive as derive
from .models.solving import solve as solve
from .numeric.algorithm import paper_algorithm as paper_algorithm
from .numeric.batch import solve_many as solve_many
from .numeric.continuous import continuous_optimum as continuous_optimum
from .numeric.free_level import solve_free_level as solve_free_level
from .numeric.parameters import Parameters as Parameters
from .numeric.policy import Policy as Policy
from .sales.fit import fit_sales as fit_sales

__version__: str
