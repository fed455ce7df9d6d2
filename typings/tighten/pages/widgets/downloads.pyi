from pages.widgets.downloads import *
