"""The report: one web page, with SVG figures so that the browser can show text in any script.

Start at `page.py`, which fills `templates/page.html`.
"""
