def test_the_anchovy_posterior_becomes_the_operating_model(visit, server):
    viewer = visit(server, "anchovy?view=posterior&steps=200").press("Sample the posterior")
    assert "have not converged" in viewer.text
    viewer.press("Use as the operating model")
    assert "Operating model: our anchovy posterior (not converged)" in viewer.text
    assert viewer.problems == []
