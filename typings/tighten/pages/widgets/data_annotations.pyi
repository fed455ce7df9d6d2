from pages.widgets.data_annotations import *
