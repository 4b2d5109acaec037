"""The figure engine: controls and pictures as plain data, and the code that displays them.

Importing this loads neither matplotlib nor ipywidgets: `still` and `widget` are loaded on demand.
"""
