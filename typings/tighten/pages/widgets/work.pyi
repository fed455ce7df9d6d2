from pages.widgets.work import *
