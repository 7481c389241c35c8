-- PostgreSQL's image runs this once, on an empty volume. Galvan's user owns its database and no more.
\getenv password POSTGRES_PASSWORD

create role galvan login password :'password';
create role galvan_tenant nologin;
grant galvan_tenant to galvan;
create database galvan owner galvan;

-- Galvan knows that password, so the superuser signs in only from inside its own container.
alter role current_user password null;
