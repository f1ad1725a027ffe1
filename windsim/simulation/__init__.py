"""Running a case block by block, and recording what comes out."""
