"""The steps that layouts share in laying highways, arterials and distributors."""
