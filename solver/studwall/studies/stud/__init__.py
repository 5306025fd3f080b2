"""`studwall stud`: how a stud vibrates and deforms."""
