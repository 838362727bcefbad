"""What serves the pages: settings, headers, compression, downloads and long jobs."""
