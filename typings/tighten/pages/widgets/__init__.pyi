from pages.widgets import *
