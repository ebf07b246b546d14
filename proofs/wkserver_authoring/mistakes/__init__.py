"""Wrong programs: each makes one mistake that an implementer of a task may make."""
