"""What a value from outside the call can be, and whether using it can have a cost.

It takes a `Program` and a resource, and knows nothing of any pass. This is class hierarchy analysis
over the whole project: a value may be of any class that fits, by inheritance or by shape, imported
or not, and a field may hold whatever any file is seen to store there. `World` is the way in.
"""
