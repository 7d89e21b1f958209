Include "strip.geo";
Periodic Curve{3} = {-6} Translate{2, 0, 0};
