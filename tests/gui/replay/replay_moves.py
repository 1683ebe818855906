from tmtp_desktop.solver.solution import Start


def shown(panel):
    """The frame that is shown, once every part of the panel is seen to agree on it."""
    index, rows = panel.playhead.index, panel.playhead.outline.indexes
    assert rows[panel.controls.slider.value()] == rows[panel.steps.currentIndex().row()] == index
    assert panel.caption.heading.text() == panel.playhead.frames[index].heading
    return index


def feed(panel, solution, count):
    panel.begin(solution.problem, Start.AUTO)
    for step in solution.steps[:count]:
        panel.add_step(step)
