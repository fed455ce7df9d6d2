from pages.widgets.charts import *
