"""Exercises of lab 10's earlier formats, which issued labs still need."""

from swipt_edu.checks.exercises import DesignExercise
from swipt_edu.lessons.l10_design_project.lab_brief import FORM, judge_design

RETIRED = [
    DesignExercise(
        name="design",
        title="The project",
        hints=(
            "Two requirements settle two choices: give the store all the area that the "
            "circuits leave, and make the duty as long as the mean power allows.",
            "Simulate a grid of circuits, peaks and splits on the same draws. This link is "
            "stronger than the lesson's, so a burst at the peak limit may be wasted. Choose a "
            "design with room on both the outage and the rate.",
        ),
        judge=judge_design,
        form=FORM,
    ),
]
