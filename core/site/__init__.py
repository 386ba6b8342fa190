"""The terrain, its water and its paint, sampled onto a fine grid."""
