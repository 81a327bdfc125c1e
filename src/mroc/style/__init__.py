"""What every figure and printed table shares: widths, fonts, colours and saving."""
