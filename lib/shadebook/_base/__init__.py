"""What every folder uses: types, checks, compiling, vector lanes, threads and digests."""
