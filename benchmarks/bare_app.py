"""The floor: a Streamlit page with one input and two small charts."""

import plotly.graph_objects as go
import streamlit as st

st.title("Bare")
value = st.number_input("Value", value=1.0)
st.html(f'<div class="sb-value">{value * 2}</div>')
for power in (1, 2):
    st.plotly_chart(go.Figure(go.Scatter(y=[value * x**power for x in range(30)])), height=250)
