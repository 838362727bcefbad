"""The tabs of the Sensitivity page. Each serves any low-dimensional map."""
