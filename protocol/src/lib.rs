//! Wire formats, settings and limits that the gateware and the host share.
