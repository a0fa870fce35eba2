# frozen_string_literal: true

Rails.application.routes.draw { resources :orders, only: %i[index create] }
