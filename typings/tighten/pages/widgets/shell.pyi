from pages.widgets.shell import *
