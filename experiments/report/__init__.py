"""From scores to tables, figures, verdicts on claims and one page that holds them all."""
