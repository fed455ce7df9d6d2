from pages.widgets.experiment_runs import *
