from pages.widgets.state import *
