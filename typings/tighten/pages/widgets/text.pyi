from pages.widgets.text import *
