"""The best tour on one matrix of travel times: searched for, then proven where possible."""
