# frozen_string_literal: true

# The tasks are in rakelib/, one file for each topic.
require "bundler/gem_tasks"

task default: :test
