"""The Ringstar app. Start it with `ringstar app`, or `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

from ringstar.ui.frame import frame

PAGES = {
    "": [
        ("design", "Design", "hub"),
        ("trade_off", "Trade-off", "balance"),
        ("compare", "Compare", "compare_arrows"),
        ("stress", "Stress", "bolt"),
        ("cost_risk", "Cost risk", "trending_up"),
        ("learn", "Learn", "school"),
    ],
    "Cable networks": [("rings", "Rings", "join_inner"), ("route", "Route", "route")],
}

navigation = {
    group: [
        st.Page(f"pages/{script}.py", title=title, icon=f":material/{icon}:")
        for script, title, icon in pages
        if (Path(__file__).parent / f"pages/{script}.py").exists()
    ]
    for group, pages in PAGES.items()
}
frame(st.navigation(navigation, position="top"))
