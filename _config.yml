title: lagnet
author: the lagnet authors
copyright: "2026"
only_build_toc_files: false
# papermill has already run the notebooks: see lib/compendium/building.py.
execute:
  execute_notebooks: "off"
  stderr_output: error
bibtex_bibfiles:
  - book/references.bib
  - book/references-bayes.bib
parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]
html:
  home_page_in_navbar: true
launch_buttons:
  binderhub_url: ""
sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - compendium.typesetting
  config:
    include_patterns: ["book/**"]
    html_static_path: [book/_static, book/chapters/_static]
    html_css_files: [book.css]
    html_js_files: [tables.js]
    myst_heading_anchors: 3
    bibtex_reference_style: author_year
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    html_theme_options:
      navbar_persistent: []
      use_fullscreen_button: false
