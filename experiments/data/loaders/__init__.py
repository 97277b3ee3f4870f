"""One module for each file layout. Its ``load(files, **options)`` yields blocks of rows and their classes."""
