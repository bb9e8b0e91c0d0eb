"""Age-structured assessments of sardine and anchovy: one cohort engine and one fitting routine."""
