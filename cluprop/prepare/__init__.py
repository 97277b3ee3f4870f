"""All that looks at the values that users give: checks, the roles of columns, gaps, categories and texts."""
