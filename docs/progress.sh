#!/usr/bin/env bash
# Defines the resource types and roles in table 1 of the PROGRESS paper. Run it as an administrator.
set -euo pipefail

# instance/SERVICE/INSTANCE. An ADMIN is granted on instance/SERVICE, and so has all its instances.
gaards access type set instance --role READER=read --role EDITOR=read,edit \
  --role ADMIN=read,edit,add,modify,remove

# application/NAME. A DEVELOPER is granted on the whole type, and changes only what she owns.
gaards access type set application --role USER=run --role DEVELOPER=add,own:modify,own:remove \
  --role ADMIN=add,modify,remove

# computation/JOB. The job service names each job's owner, who may then grant READER.
gaards access type set computation --role READER=read --owner-may read,modify,delete,grant
