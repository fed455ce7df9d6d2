from pages.widgets.replay import *
