from pages.widgets.headline import *
