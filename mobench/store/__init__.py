"""The database that holds a study's runs, and the folder around it."""
