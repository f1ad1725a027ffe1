"""The guideline assessment of a footbridge. `assessment.assess_footbridge` is the way in."""
